//! A piece that owns its numbers, and so outlives the samples.

use std::sync::Arc;

use simba::scalar::RealField;

use super::global::Global;
use super::interval::{Form, Origin, Piece};
use crate::samples::data::Transform;

#[derive(Clone)]
pub(crate) struct Kept<T> {
    ends: [[T; 2]; 2],
    width: T,
    is_fallback: bool,
    form: KeptForm<T>,
    mean: Option<T>,
}

#[derive(Clone)]
enum KeptForm<T> {
    Member,
    Products,
    Bulged(T),
    Corrected { correction: Box<[T]>, swell: Option<T>, sign: Option<i32> },
    Global(Arc<Global<T>>, usize),
}

impl<T: RealField> Kept<T> {
    pub fn new(piece: &Piece<'_, T>) -> Self {
        let form = match &piece.form {
            Form::Member => KeptForm::Member,
            Form::Products => KeptForm::Products,
            Form::Bulged { bulge, .. } => KeptForm::Bulged(bulge.clone()),
            Form::Corrected { correction, swell, origin } => KeptForm::Corrected {
                correction: (*correction).into(),
                swell: swell.clone(),
                sign: if let Origin::Local { sign, .. } = origin { *sign } else { None },
            },
            Form::Global(global, interval) => KeptForm::Global(Arc::clone(global), *interval),
        };
        let (ends, width) = ([piece.x.clone(), piece.y.clone()], piece.width.clone());
        Self { ends, width, is_fallback: piece.fallback.is_some(), form, mean: piece.mean.clone() }
    }

    /// It has its curve, and no word of the samples that it came from.
    pub fn piece<'a>(&'a self, family: Transform<'a, T>) -> Piece<'a, T> {
        let form = match &self.form {
            KeptForm::Member => Form::Member,
            KeptForm::Products => Form::Products,
            KeptForm::Bulged(bulge) => Form::Bulged { bulge: bulge.clone(), panel: 0 },
            KeptForm::Corrected { correction, swell, sign } => {
                let origin = Origin::Local { rank: correction.len() + 1, sign: *sign };
                Form::Corrected { correction, swell: swell.clone(), origin }
            }
            KeptForm::Global(global, interval) => Form::Global(global, *interval),
        };
        let transform = if self.is_fallback { Transform::linear() } else { family };
        Piece {
            form,
            mean: self.mean.clone(),
            ..Piece::through(transform, self.ends.clone(), self.width.clone())
        }
    }
}
