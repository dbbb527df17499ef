//! Which fact of one reading goes on as which of the next. Names do not say: they follow a provision's number, the
//! prompt and the extractor.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use lwd_document::words::{comparable, fold, words};
use lwd_facts::{Fact, plain_name};

use crate::busy::busy;
use crate::edits::Edits;
use crate::facts::{is_figure, same_value};

/// Of the words that single a fact out, the share that must be found again if its quote is not.
const LEAST_LIKENESS: f32 = 0.5;

/// The facts of two readings, paired.
pub struct Succession<'a> {
    pub earlier: &'a [Fact],
    pub later: &'a [Fact],
    /// For each earlier fact, its place among the later.
    pub(crate) heirs: Vec<Option<usize>>,
    is_heir: Vec<bool>,
}

impl<'a> Succession<'a> {
    /// `heirs` are those of the [`crate::Assessment`] that gave `later`.
    pub fn new(earlier: &'a [Fact], later: &'a [Fact], heirs: Vec<Option<usize>>) -> Self {
        let mut is_heir = vec![false; later.len()];
        heirs.iter().flatten().for_each(|&heir| is_heir[heir] = true);
        Self { earlier, later, heirs, is_heir }
    }

    /// For a new version of a text: a fact goes where its passage went.
    pub(crate) fn across_a_change(edits: &Edits, earlier: &'a [Fact], later: &'a [Fact]) -> Self {
        let mut this = Self::unpaired(earlier, later);
        let blocks: Vec<_> = earlier.iter().map(|fact| edits.located(&fact.anchor).block).collect();
        let places: Vec<_> = blocks.iter().map(|block| edits.successor((*block)?)).collect();
        let in_place = |&(old, new): &(usize, usize)| places[old].is_some() && places[old] == later[new].anchor.block;
        let neighbours: Vec<_> = this.all_pairs().filter(in_place).collect();
        this.pair(neighbours.iter().filter_map(|&(old, new)| {
            let (was, is) = (&earlier[old], &later[new]);
            let fit = [was.name == is.name, label(was) == label(is), same_value(&was.typed, &is.typed)];
            fit.contains(&true).then_some((fit, old, new))
        }));
        // Both its words and its figure are new, and no other could be meant.
        let is_alike = |&(old, new): &(usize, usize)| {
            is_figure(&earlier[old].typed) && earlier[old].typed.kind() == later[new].typed.kind()
        };
        let left: Vec<_> = neighbours.into_iter().filter(|pair| this.is_open(*pair) && is_alike(pair)).collect();
        let rivals = Rivals::among(&left);
        this.pair(left.into_iter().filter(|pair| rivals.has_none(*pair)).map(|(old, new)| ((), old, new)));
        // One whose passage stands untouched is merely no longer among the best, whoever has its name now.
        this.pair_namesakes(|old| places[old].and(blocks[old]).is_none_or(|at| edits.change_at(0, at).is_some()));
        this
    }

    /// For a text that was read in another way, so that its blocks cannot be compared: a fact goes where its value
    /// stands among the same words.
    pub fn across_a_reading(earlier: &'a [Fact], later: &'a [Fact]) -> Self {
        let mut this = Self::unpaired(earlier, later);
        busy(|| this.pair_restatements());
        this.pair_namesakes(|_| true);
        this
    }

    /// Each earlier fact, with what it has become.
    pub fn pairs(&self) -> impl Iterator<Item = (&'a Fact, Option<&'a Fact>)> {
        self.earlier.iter().zip(&self.heirs).map(|(fact, heir)| (fact, heir.map(|at| &self.later[at])))
    }

    /// The later facts that go on from none.
    pub fn newcomers(&self) -> impl Iterator<Item = &'a Fact> {
        self.later.iter().zip(&self.is_heir).filter(|(_, is_heir)| !**is_heir).map(|(fact, _)| fact)
    }

    fn unpaired(earlier: &'a [Fact], later: &'a [Fact]) -> Self {
        Self::new(earlier, later, vec![None; earlier.len()])
    }

    /// A reading has some hundreds of facts at most.
    fn all_pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let later = self.later.len();
        (0..self.earlier.len()).flat_map(move |old| (0..later).map(move |new| (old, new)))
    }

    fn is_open(&self, (old, new): (usize, usize)) -> bool {
        self.heirs[old].is_none() && !self.is_heir[new]
    }

    /// The best fits first.
    fn pair<Fit: Ord + Copy>(&mut self, candidates: impl Iterator<Item = (Fit, usize, usize)>) {
        let mut candidates: Vec<_> = candidates.collect();
        candidates.sort_by_key(|(fit, ..)| Reverse(*fit));
        for (_, old, new) in candidates {
            if self.is_open((old, new)) {
                (self.heirs[old], self.is_heir[new]) = (Some(new), true);
            }
        }
    }

    fn pair_namesakes(&mut self, may: impl Fn(usize) -> bool) {
        let (earlier, later) = (self.earlier, self.later);
        let namesakes = self.all_pairs().filter(|&(old, new)| earlier[old].name == later[new].name && may(old));
        self.pair(namesakes.map(|(old, new)| ((), old, new)));
    }

    fn pair_restatements(&mut self) {
        let (earlier, later) = (self.earlier, self.later);
        let [was, is] = [earlier, later].map(|facts| facts.iter().map(Wording::of).collect::<Vec<_>>());
        let agrees = |&(old, new): &(usize, usize)| match earlier[old].value == earlier[old].anchor.quote {
            // A statement is its own quote, and readers differ on where that starts.
            true if !is_figure(&earlier[old].typed) => overlap(&was[old].quote, &is[new].value),
            _ => same_value(&earlier[old].typed, &later[new].typed),
        };
        let is_quoted = |&(old, new): &(usize, usize)| overlap(&was[old].quote, &is[new].quote);
        let (quoted, others): (Vec<_>, Vec<_>) = self.all_pairs().filter(agrees).partition(is_quoted);

        // The same words in several places: the second of them is still the second.
        let mut places = [vec![Vec::new(); later.len()], vec![Vec::new(); earlier.len()]];
        for &(old, new) in &quoted {
            places[0][new].push(earlier[old].anchor.block);
            places[1][old].push(later[new].anchor.block);
        }
        for blocks in places.iter_mut().flatten() {
            blocks.sort_unstable();
            blocks.dedup();
        }
        self.pair(quoted.into_iter().map(|(old, new)| {
            let turn = |blocks: &[Option<u32>], fact: &Fact| (blocks.len(), blocks.binary_search(&fact.anchor.block));
            let in_turn = turn(&places[0][new], &earlier[old]) == turn(&places[1][old], &later[new]);
            let (was, is) = (&was[old], &is[new]);
            ((in_turn, was.around.intersection(&is.around).count(), was.name.intersection(&is.name).count()), old, new)
        }));

        // A record of XML or JSON can be put in quite other words. A word counts for more the fewer facts have it.
        let mut uses: HashMap<&String, f32> = HashMap::default();
        was.iter().flat_map(|it| &it.own).for_each(|word| *uses.entry(word).or_default() += 1.0);
        let open: Vec<_> = others.into_iter().filter(|pair| self.is_open(*pair)).collect();
        self.pair(open.into_iter().filter_map(|(old, new)| {
            let weight = |word: &String| 1.0 / uses[word];
            let found: f32 = was[old].own.intersection(&is[new].own).map(weight).sum();
            let likeness = found / was[old].own.iter().map(weight).sum::<f32>();
            (likeness >= LEAST_LIKENESS).then_some(((likeness * 1000.0) as u32, old, new))
        }));
    }
}

/// How many candidate pairs each fact of the two readings is in.
struct Rivals([HashMap<usize, usize>; 2]);

impl Rivals {
    fn among(pairs: &[(usize, usize)]) -> Self {
        let mut counts = [HashMap::default(), HashMap::default()];
        for &(old, new) in pairs {
            *counts[0].entry(old).or_default() += 1;
            *counts[1].entry(new).or_default() += 1;
        }
        Self(counts)
    }

    fn has_none(&self, (old, new): (usize, usize)) -> bool {
        self.0[0][&old] == 1 && self.0[1][&new] == 1
    }
}

/// A fact's words, whatever their case and spacing.
struct Wording {
    value: String,
    quote: String,
    name: HashSet<String>,
    /// Of its name and quote, without those of its value.
    own: HashSet<String>,
    /// Of its quote and the text on each side.
    around: HashSet<String>,
}

impl Wording {
    fn of(Fact { name, value, anchor, .. }: &Fact) -> Self {
        let set = |texts: &[&str]| -> HashSet<String> {
            texts.iter().flat_map(|text| words(text)).map(|(_, word)| fold(word)).collect()
        };
        Self {
            value: comparable(value),
            quote: comparable(&anchor.quote),
            name: set(&[name]),
            own: set(&[name, &anchor.quote]).difference(&set(&[value])).cloned().collect(),
            around: set(&[&anchor.prefix, &anchor.quote, &anchor.suffix]),
        }
    }
}

fn overlap(a: &str, b: &str) -> bool {
    !a.is_empty() && !b.is_empty() && (a.contains(b) || b.contains(a))
}

/// A name without its unit, and without what tells it from its namesakes.
fn label(fact: &Fact) -> &str {
    plain_name(fact.name.split_once(" – ").map_or(&fact.name, |(_, label)| label))
}
