//! Spreading the tables over the nodes of a Citus cluster, so that all of a fleet's rows are on one.
//!
//! What to spread is read from the catalog, so a later migration needs nothing here. Every table with a column `fleet`
//! is cut by it, as `fleets` is by its number, and every function whose first argument is `_fleet` runs on that fleet's
//! node.

use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, PgConnection, Row};

use crate::connection::FUNCTION_SETTINGS;
use crate::error::{Error, Result};

/// They stay on the coordinator. Citus commits a change to one together with a change on a worker only if it knows them.
/// It starts an identity afresh when it takes a table in.
const ADD_LOCAL_TABLES: &str = "DO $$ DECLARE next bigint; BEGIN
        LOCK TABLE fleet_ids, api_keys;
        next := nextval(pg_get_serial_sequence('fleet_ids', 'number'));
        PERFORM citus_add_local_table_to_metadata('fleet_ids'), citus_add_local_table_to_metadata('api_keys');
        PERFORM setval(pg_get_serial_sequence('fleet_ids', 'number'), next, false);
    END $$";

/// With whether each has a primary key.
const UNDISTRIBUTED_TABLES: &str = "SELECT class.oid::regclass::text,
        class.relreplident <> 'd' OR EXISTS (SELECT FROM pg_index WHERE indrelid = class.oid AND indisprimary)
    FROM pg_class class JOIN pg_class fleets USING (relnamespace, relowner) JOIN pg_attribute ON attrelid = class.oid
    WHERE fleets.oid = 'fleets'::regclass AND class.relkind = 'r' AND attname = 'fleet' AND atttypid = 'integer'::regtype
        AND class.oid NOT IN (SELECT logicalrelid FROM pg_dist_partition) AND NOT relation_is_a_known_shard(class.oid)
    ORDER BY 1";

const FUNCTIONS: &str =
    "SELECT pg_proc.oid::regprocedure::text FROM pg_proc JOIN pg_class ON relnamespace = pronamespace
    WHERE pg_class.oid = 'fleets'::regclass AND proowner = relowner AND proargnames[1] = '_fleet'";

/// Citus leaves the rows that it has copied where they were, and never reads them again.
const TABLES_WITH_LEFTOVERS: &str = "SELECT logicalrelid::text FROM pg_dist_partition
    WHERE colocationid = (SELECT colocationid FROM pg_dist_partition WHERE logicalrelid = 'fleets'::regclass)
        AND pg_relation_size(logicalrelid) > 0";

/// What [`crate::shard`] did, and what the database then has.
#[derive(Debug)]
pub struct Sharding {
    /// The tables that were not distributed before.
    pub distributed: Vec<String>,
    pub shards: i64,
    /// Those that have a shard.
    pub nodes: i64,
}

/// Fails, saying what to do, unless this is a coordinator on which there can be that many shards.
pub(crate) async fn check(db: &mut PgConnection, shards: Option<u16>) -> Result<()> {
    let refuse = |why: &str| Err(Error::Rejected(format!("{why}. Nothing was changed")));
    if !has_extension(db).await? {
        return refuse(
            "it does not have the extension citus. Install Citus, and run CREATE EXTENSION citus in this database on \
             every node",
        );
    }
    if !holds(db, "(SELECT groupid = 0 FROM pg_dist_local_group)").await? {
        return refuse("it is a Citus worker. Give the coordinator's URL");
    }
    if !holds(db, "EXISTS (SELECT FROM pg_dist_node WHERE groupid = 0)").await? {
        return refuse(
            "its workers do not know its address. Run SELECT citus_set_coordinator_host('HOST', PORT) in it",
        );
    }
    if let Some(wanted) = shards
        && is_sharded(db).await?
        && let (found, _) = count_shards_and_nodes(db).await?
        && found != i64::from(wanted)
    {
        return refuse(&format!(
            "it has {found} shards already, and only Citus's alter_distributed_table changes that"
        ));
    }
    Ok(())
}

pub(crate) async fn is_sharded(db: &mut PgConnection) -> Result<bool> {
    let has_fleets = "EXISTS (SELECT FROM pg_dist_partition WHERE logicalrelid = to_regclass('fleets'))";
    Ok(has_extension(db).await? && holds(db, has_fleets).await?)
}

/// Call it first in a transaction that will change the schema. Over parallel connections, a worker would not see in
/// one what another had made.
pub(crate) async fn go_step_by_step(db: &mut PgConnection) -> Result<()> {
    run(db, "SET LOCAL citus.multi_shard_modify_mode = sequential").await.map(drop)
}

/// Distributes what is not yet, within the caller's transaction, and names those tables.
pub(crate) async fn distribute(db: &mut PgConnection, shards: Option<u16>) -> Result<Vec<String>> {
    let mut distributed = Vec::new();
    if !is_sharded(db).await? {
        // The tables are taken in the order in which the service locks them, so that it may go on running.
        run(db, ADD_LOCAL_TABLES).await?;
        if let Some(shards) = shards {
            run(db, &format!("SET LOCAL citus.shard_count = {shards}")).await?;
        }
        // Citus sends a call to a fleet's node only if there is just one.
        run(db, "SET LOCAL citus.shard_replication_factor = 1").await?;
        run(db, "SELECT create_distributed_table('fleets', 'number', colocate_with => 'none')").await?;
        distributed.push("fleets".into());
    }
    for row in run(db, UNDISTRIBUTED_TABLES).await? {
        let (table, has_key): (String, bool) = (row.try_get(0)?, row.try_get(1)?);
        if !has_key {
            // Or its shards could not be moved while they are written to.
            run(db, &format!("ALTER TABLE {table} REPLICA IDENTITY FULL")).await?;
        }
        let create = "SELECT create_distributed_table($1::regclass, 'fleet', colocate_with => 'fleets')";
        sqlx::query(create).bind(&table).execute(&mut *db).await?;
        distributed.push(table);
    }
    for function in configure_functions(db).await? {
        let create = "SELECT create_distributed_function($1::regprocedure, '_fleet', colocate_with => 'fleets')";
        sqlx::query(create).bind(&function).execute(&mut *db).await?;
    }
    Ok(distributed)
}

/// Gives each function of a fleet the settings that it needs with Citus, and loses if it is replaced. Names them all.
pub(crate) async fn configure_functions(db: &mut PgConnection) -> Result<Vec<String>> {
    let functions: Vec<String> =
        run(db, FUNCTIONS).await?.iter().map(|row| row.try_get(0)).collect::<Result<_, _>>()?;
    for function in &functions {
        run(db, &format!("ALTER FUNCTION {function} SET {}", FUNCTION_SETTINGS.join(" SET "))).await?;
    }
    Ok(functions)
}

/// Outside a transaction, so that it never has one table locked while it waits for another.
pub(crate) async fn delete_leftovers(db: &mut PgConnection) -> Result<()> {
    for row in run(db, TABLES_WITH_LEFTOVERS).await? {
        let table = row.try_get::<&str, _>(0)?.replace('\'', "''");
        run(db, &format!("SELECT truncate_local_data_after_distributing_table('{table}')")).await?;
    }
    Ok(())
}

pub(crate) async fn count_shards_and_nodes(db: &mut PgConnection) -> Result<(i64, i64)> {
    let counts = "SELECT count(*), count(DISTINCT groupid) FROM pg_dist_shard JOIN pg_dist_placement USING (shardid)
        WHERE logicalrelid = 'fleets'::regclass";
    let row = sqlx::raw_sql(counts).fetch_one(db).await?;
    Ok((row.try_get(0)?, row.try_get(1)?))
}

async fn has_extension(db: &mut PgConnection) -> Result<bool> {
    holds(db, "EXISTS (SELECT FROM pg_extension WHERE extname = 'citus')").await
}

async fn holds(db: &mut PgConnection, condition: &str) -> Result<bool> {
    Ok(sqlx::raw_sql(AssertSqlSafe(format!("SELECT {condition}"))).fetch_one(db).await?.try_get(0)?)
}

/// These are not checked at compile time, where there is no Citus.
async fn run(db: &mut PgConnection, statement: &str) -> Result<Vec<PgRow>> {
    Ok(sqlx::raw_sql(AssertSqlSafe(statement)).fetch_all(db).await?)
}
