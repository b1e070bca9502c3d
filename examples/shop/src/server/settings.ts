// The server's settings, from the environment.

export function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`Set ${name}; examples/shop/README.md lists the settings.`);
  return value;
}

/** The parameters of a route under the shop's fleet. */
export const path = { fleet: setting("FLEETFIT_FLEET") };
