//! Nearest neighbours by cosine, in a graph (HNSW).

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use instant_distance::{Builder, HnswMap, Point, Search};
use serde::{Deserialize, Serialize};

/// A direction, with a byte for each dimension. That is a quarter of the room, for an error of under a hundredth.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Vector {
    parts: Box<[i8]>,
    length: f32,
}

fn dot(a: &[i8], b: &[i8]) -> f32 {
    a.iter().zip(b).fold(0i32, |sum, (a, b)| sum.wrapping_add(i32::from(*a).wrapping_mul(i32::from(*b)))) as f32
}

impl Vector {
    pub fn new(values: &[f32]) -> Self {
        let largest = values.iter().fold(f32::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
        Self::of(values.iter().map(|value| (value / largest * 127.0).round() as i8).collect())
    }

    fn of(parts: Box<[i8]>) -> Self {
        Self { length: dot(&parts, &parts).sqrt().max(1.0), parts }
    }
}

impl From<Vector> for String {
    fn from(vector: Vector) -> Self {
        BASE64.encode(vector.parts.iter().map(|part| part.cast_unsigned()).collect::<Vec<_>>())
    }
}

impl TryFrom<String> for Vector {
    type Error = base64::DecodeError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Ok(Self::of(BASE64.decode(text)?.into_iter().map(u8::cast_signed).collect()))
    }
}

impl Point for Vector {
    fn distance(&self, other: &Self) -> f32 {
        1.0 - dot(&self.parts, &other.parts) / (self.length * other.length)
    }
}

/// Vectors, known by their places in a list. Its methods block.
#[derive(Serialize, Deserialize)]
pub struct Vectors(HnswMap<Vector, usize>);

impl Vectors {
    pub fn of(vectors: Vec<Vector>) -> Self {
        let places = (0..vectors.len()).collect();
        Self(Builder::default().seed(1).build(vectors, places))
    }

    /// Nearest first, and at most 100.
    pub fn near(&self, vector: &Vector, most: usize) -> Vec<usize> {
        self.0.search(vector, &mut Search::default()).take(most).map(|found| *found.value).collect()
    }

    /// Each with its place.
    pub fn all(&self) -> impl Iterator<Item = (usize, &Vector)> {
        self.0.values.iter().copied().zip(self.0.iter().map(|(_, vector)| vector))
    }
}
