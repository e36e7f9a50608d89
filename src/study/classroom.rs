//! A class challenge without a server: the truth sealed under the teacher's word, and students' answers as codes.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use chacha20poly1305::ChaCha20Poly1305;
use chacha20poly1305::aead::{Aead, KeyInit};
use pbkdf2::pbkdf2_hmac_array;
use pbkdf2::sha2::Sha256;
use serde::{Deserialize, Serialize};

use super::export::{Table, number};
use super::{Program, Query, Runner};
use crate::math::hash::stable_hash;
use crate::math::order::Order;
use crate::math::real::square;
use crate::model::Recipe;

/// Links already made rely on this, whatever the model's own limit becomes.
pub const MOST_GUESSED: usize = 8;
/// How sure a student can say that they are, in percent.
pub const CONFIDENCES: [u8; 5] = [25, 50, 75, 90, 99];

pub const SALT_BYTES: usize = 16;
/// OWASP's figure for PBKDF2 with SHA-256. Each try at the word then takes a good part of a second.
const ROUNDS: u32 = 600_000;
/// The rotation, then a period and a K for each possible planet: the length must not tell how many there are.
const SEALED_NUMBERS: usize = 1 + 2 * MOST_GUESSED;

/// Crockford's, which has no letter that is easily taken for another.
const CODE_ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const CODE_LETTERS: usize = 6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Truth {
    /// Each planet's period in days, and its K in m/s.
    pub planets: Vec<(f32, f32)>,
    /// `None` for a star without spots.
    pub rotation_days: Option<f32>,
}

impl Truth {
    pub fn of(recipe: &Recipe) -> Self {
        let signals = recipe.orbits.iter().filter(|orbit| orbit.amplitude > 0.0).take(MOST_GUESSED);
        Self {
            planets: signals.map(|orbit| (orbit.period as f32, orbit.amplitude as f32)).collect(),
            rotation_days: recipe.rotation_days().map(|days| days as f32),
        }
    }

    pub fn sentence(&self) -> String {
        let short = |value: f32| number::short(value.into());
        let orbit = |&(period, k): &(f32, f32)| format!("{} days (K = {} m/s)", short(period), short(k));
        let orbits = match &self.planets[..] {
            [] => String::new(),
            planets => format!(", at {}", number::list(&Vec::from_iter(planets.iter().map(orbit)))),
        };
        let spots = match self.rotation_days {
            Some(days) => format!("It has spots, and turns once in {} days.", short(days)),
            None => "It has no spots.".into(),
        };
        format!("The star has {}{orbits}. {spots}", number::planets(self.planets.len()))
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut numbers = vec![self.rotation_days.unwrap_or(0.0)];
        numbers.extend(self.planets.iter().flat_map(|&(period, k)| [period, k]));
        numbers.resize(SEALED_NUMBERS, 0.0);
        numbers.into_iter().flat_map(f32::to_le_bytes).collect()
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let numbers: Vec<f32> = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
        let (&rotation, planets) = numbers.split_first()?;
        let planets = planets.as_chunks().0.iter().map(|&[period, k]| (period, k));
        Some(Self {
            planets: planets.filter(|&(period, _)| period > 0.0).take(MOST_GUESSED).collect(),
            rotation_days: (rotation > 0.0).then_some(rotation),
        })
    }
}

/// Each salt makes a new key that seals one message, so the nonce can stay zero.
fn cipher(word: &str, salt: &[u8]) -> ChaCha20Poly1305 {
    let word = word.trim().to_lowercase();
    ChaCha20Poly1305::new(&pbkdf2_hmac_array::<Sha256, 32>(word.as_bytes(), salt, ROUNDS).into())
}

/// Gives the value of a link's `sealed`. The salt must be random.
#[derive(Serialize, Deserialize)]
pub struct Seal {
    pub truth: Truth,
    pub word: String,
    pub salt: [u8; SALT_BYTES],
}

impl Query for Seal {
    const NAME: &'static str = "seal";
    type Answer = String;

    fn program(&self) -> Program {
        Program::Tools
    }

    fn run(self, _: &mut Runner) -> String {
        let sealed = cipher(&self.word, &self.salt).encrypt(&Default::default(), &self.truth.to_bytes()[..]);
        BASE64_URL_SAFE_NO_PAD.encode([&self.salt[..], &sealed.expect("a short message seals")].concat())
    }
}

/// Gives `None` for a wrong word, which cannot be told from a damaged link.
#[derive(Serialize, Deserialize)]
pub struct Unseal {
    pub sealed: String,
    pub word: String,
}

impl Query for Unseal {
    const NAME: &'static str = "unseal";
    type Answer = Option<Truth>;

    fn program(&self) -> Program {
        Program::Tools
    }

    fn run(self, _: &mut Runner) -> Option<Truth> {
        let bytes = BASE64_URL_SAFE_NO_PAD.decode(self.sealed).ok()?;
        let (salt, sealed) = bytes.split_at_checked(SALT_BYTES)?;
        Truth::from_bytes(&cipher(&self.word, salt).decrypt(&Default::default(), sealed).ok()?)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guess {
    pub planets: usize,
    /// One of [`CONFIDENCES`].
    pub confidence: u8,
}

impl Guess {
    fn all() -> impl Iterator<Item = Self> {
        (0..=MOST_GUESSED).flat_map(|planets| CONFIDENCES.map(|confidence| Self { planets, confidence }))
    }

    /// A hash, so that a neighbour cannot read it, and a slip or another challenge's code matches no guess.
    pub fn code(self, sealed: &str) -> String {
        let hash = stable_hash(format!("{} {} {sealed}", self.planets, self.confidence).as_bytes());
        let letter = |place: usize| char::from(CODE_ALPHABET[(hash >> (59 - 5 * place)) as usize % 32]);
        (0..CODE_LETTERS).map(letter).collect()
    }

    pub fn from_code(code: &str, sealed: &str) -> Option<Self> {
        let code = code.to_ascii_uppercase().replace('O', "0").replace(['I', 'L'], "1");
        Self::all().take_while(|_| code.len() == CODE_LETTERS).find(|guess| guess.code(sealed) == code)
    }

    /// The quadratic score of Brier (1950), from −100 to 100, with the doubt spread evenly over the other
    /// answers. It is proper: a student expects most from stating the confidence that they really have.
    pub fn score(self, true_planets: usize) -> f64 {
        let chosen = f64::from(self.confidence) / 100.0;
        let other = (1.0 - chosen) / MOST_GUESSED as f64;
        let on_truth = if self.planets == true_planets { chosen } else { other };
        100.0 * (2.0 * on_truth - square(chosen) - MOST_GUESSED as f64 * square(other))
    }
}

/// What the teacher pasted: codes, each perhaps on a line with its student's name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Class {
    pub guesses: Vec<(String, Guess)>,
    /// Lines with no code of this challenge.
    pub unread: Vec<String>,
}

impl Class {
    pub fn read(text: &str, sealed: &str) -> Self {
        let mut class = Self::default();
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let (earlier, mut name) = (class.guesses.len(), Vec::new());
            let words = line.split(|letter: char| letter.is_whitespace() || ",;:".contains(letter));
            for word in words.filter(|word| !word.is_empty()) {
                match Guess::from_code(word.trim_matches(['.', '"', '(', ')']), sealed) {
                    Some(guess) => class.guesses.push((std::mem::take(&mut name).join(" "), guess)),
                    None => name.push(word),
                }
            }
            match &mut class.guesses[earlier..] {
                [] => class.unread.push(line.into()),
                [(unnamed, _)] if unnamed.is_empty() => *unnamed = name.join(" "),
                _ => class.unread.extend((!name.is_empty()).then(|| name.join(" "))),
            }
        }
        class
    }

    /// With the truth, the best score comes first.
    pub fn table(&self, truth: Option<&Truth>) -> Table {
        let true_planets = truth.map(|truth| truth.planets.len());
        let mut guesses: Vec<(usize, &(String, Guess))> = (1..).zip(&self.guesses).collect();
        if let Some(planets) = true_planets {
            guesses.order_by(|a, b| b.1.1.score(planets).total_cmp(&a.1.1.score(planets)));
        }
        let row = |(place, (name, guess)): (usize, &(String, Guess))| {
            let name = if name.is_empty() { format!("Answer {place}") } else { name.clone() };
            let marks = true_planets.map(|planets| {
                let mark = if guess.planets == planets { "right" } else { "wrong" };
                [mark.into(), number::fixed(guess.score(planets), 0)]
            });
            let stated = [name, guess.planets.to_string(), format!("{}%", guess.confidence)];
            stated.into_iter().chain(marks.into_iter().flatten()).collect()
        };
        let header = ["Student", "Planets", "Confidence", "Mark", "Score"];
        let header = header.into_iter().take(if truth.is_some() { 5 } else { 3 });
        Table { rows: guesses.into_iter().map(row).collect(), ..Table::new(header) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::twin;

    #[test]
    fn only_the_teachers_word_opens_the_truth_and_its_length_tells_nothing() {
        let (runner, truth) = (&mut Runner::new(|| 0.0), Truth::of(&twin(2).unwrap()));
        let sealed = Seal { truth: truth.clone(), word: "Tycho".into(), salt: [7; SALT_BYTES] }.run(runner);
        let mut open = |word: &str| Unseal { sealed: sealed.clone(), word: word.into() }.run(runner);
        assert_eq!([open(" tycho"), open("kepler")], [Some(truth.clone()), None]);
        assert_eq!(
            truth.to_bytes().len(),
            Truth { planets: Vec::new(), rotation_days: None }.to_bytes().len()
        );
    }

    #[test]
    fn every_code_reads_back_for_its_own_challenge_only() {
        for guess in Guess::all() {
            let code = guess.code("one");
            assert_eq!(Guess::from_code(&code.to_lowercase(), "one"), Some(guess));
            assert_eq!(Guess::from_code(&code, "two"), None);
        }
    }

    #[test]
    fn honesty_scores_best() {
        for belief in CONFIDENCES {
            let expected = |&confidence: &u8| {
                let (guess, chance) = (Guess { planets: 1, confidence }, f64::from(belief) / 100.0);
                chance * guess.score(1) + (1.0 - chance) * guess.score(2)
            };
            assert_eq!(
                CONFIDENCES.into_iter().max_by(|a, b| expected(a).total_cmp(&expected(b))),
                Some(belief)
            );
        }
    }

    #[test]
    fn pasted_codes_are_named_marked_and_never_dropped_in_silence() {
        let [wrong, right] = [1, 2].map(|planets| Guess { planets, confidence: 90 }.code("x"));
        let class =
            Class::read(&format!("Ada L: {wrong}\n{right} Bo\nCy ABC123\n{wrong}, {wrong} ZZZZZZ"), "x");
        assert_eq!(class.unread, ["Cy ABC123", "ZZZZZZ"]);
        let table = class.table(Some(&Truth::of(&twin(2).unwrap())));
        assert_eq!(
            table.rows[..2],
            [["Bo", "2", "90%", "right", "99"], ["Ada L", "1", "90%", "wrong", "−79"]]
        );
        assert_eq!(table.rows.len(), 4);
    }
}
