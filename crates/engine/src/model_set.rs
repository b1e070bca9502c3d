//! A set of models that is cheap to copy, compare and test.

use std::sync::Arc;

use fleetfit_units::ModelId;

const WORD: usize = u64::BITS as usize;

/// A bit for each model. Only fleets of more than 64 models allocate.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ModelSet {
    first: u64,
    /// Never ends in zero, so equal sets compare equal.
    further: Option<Arc<[u64]>>,
}

impl ModelSet {
    pub fn contains(&self, model: ModelId) -> bool {
        self.word(model.index() / WORD) >> (model.index() % WORD) & 1 == 1
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.words().enumerate().all(|(index, word)| word & !other.word(index) == 0)
    }

    pub fn len(&self) -> usize {
        self.words().map(|word| word.count_ones() as usize).sum()
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = ModelId> {
        self.words().zip((0..).step_by(WORD)).flat_map(|(mut word, base): (u64, u32)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros())?;
                word &= word - 1;
                Some(ModelId(base + bit))
            })
        })
    }

    fn words(&self) -> impl Iterator<Item = u64> {
        std::iter::once(self.first).chain(self.further.as_deref().unwrap_or_default().iter().copied())
    }

    fn word(&self, index: usize) -> u64 {
        match index {
            0 => self.first,
            _ => self.further.as_ref().and_then(|words| words.get(index - 1)).copied().unwrap_or(0),
        }
    }
}

impl FromIterator<ModelId> for ModelSet {
    fn from_iter<I: IntoIterator<Item = ModelId>>(models: I) -> Self {
        let (mut first, mut further) = (0, Vec::new());
        for model in models {
            let (index, bit) = (model.index() / WORD, 1 << (model.index() % WORD));
            if index == 0 {
                first |= bit;
            } else {
                further.resize(further.len().max(index), 0);
                further[index - 1] |= bit;
            }
        }
        Self { first, further: (!further.is_empty()).then(|| further.into()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_models_beyond_one_word() {
        let models = [0, 63, 64, 999].map(ModelId);
        let set: ModelSet = models.into_iter().rev().collect();
        assert_eq!(set.iter().collect::<Vec<_>>(), models);
        assert_eq!(set.len(), 4);
        assert!(set.contains(ModelId(999)) && !set.contains(ModelId(65)) && !set.contains(ModelId(5000)));
        let part: ModelSet = [ModelId(64)].into_iter().collect();
        assert!(part.is_subset(&set) && !set.is_subset(&part));
    }
}
