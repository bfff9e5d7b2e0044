//! All Properties at once, where each has a topic of its own.

use std::any::Any;
use std::convert::Infallible;

use super::operation::Operation;
use crate::{Error, Payload, PayloadError, Response};

type Erased = Box<dyn Any>;

/// The read of one Property, whatever its types.
pub trait Part: Sync {
    /// The value of the topic's name token.
    fn name(&self) -> &'static str;

    /// An empty request.
    fn request(&self) -> Result<Payload, PayloadError>;

    /// The value or the modelled error.
    fn decode(&self, response: &Response<Payload>) -> Result<Result<Erased, Erased>, PayloadError>;
}

impl<T, E> Part for Operation<(), T, E> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn request(&self) -> Result<Payload, PayloadError> {
        self.request.encode(())
    }

    fn decode(&self, response: &Response<Payload>) -> Result<Result<Erased, Erased>, PayloadError> {
        Ok(self.reply.decode(response)?.map(|it| Box::new(it) as _).map_err(|it| Box::new(it) as _))
    }
}

/// How the reads of all Properties make a `T`, or the modelled errors `E`.
pub struct Gather<T, E = Infallible> {
    /// The reads.
    pub parts: &'static [&'static dyn Part],
    /// Takes each value, in the order of the reads.
    pub values: fn(&mut Gathered) -> T,
    /// Takes the errors, if any is modelled.
    pub errors: Option<fn(&mut Gathered) -> E>,
}

impl<T, E> Gather<T, E> {
    pub(super) fn request(&self) -> Result<Payload, PayloadError> {
        self.parts.first().map_or_else(|| Ok(Payload::default()), |part| part.request())
    }

    pub(super) fn decode(&self, responses: &[Response<Payload>]) -> Result<T, Error<E>> {
        let results = self
            .parts
            .iter()
            .zip(responses)
            .map(|(part, response)| part.decode(response).map(Some));
        let mut gathered = Gathered(results.collect::<Result<_, _>>()?);
        match self.errors {
            Some(errors) if gathered.0.iter().flatten().any(Result::is_err) => {
                Err(Error::Modeled(errors(&mut gathered)))
            }
            _ => Ok((self.values)(&mut gathered)),
        }
    }
}

/// What the reads gave.
pub struct Gathered(Vec<Option<Result<Erased, Erased>>>);

impl Gathered {
    /// The value of the read at `index`.
    ///
    /// # Panics
    ///
    /// If it is not a `T`, which the macro rules out.
    pub fn value<T: 'static>(&mut self, index: usize) -> T {
        let value = self.0[index].take().and_then(|result| result.ok()?.downcast().ok());
        *value.expect("each field has the type of its read")
    }

    /// What every read gave, where all have the same types.
    pub fn all<T: 'static, E: 'static>(&mut self) -> Vec<Result<T, E>> {
        let count = self.0.len();
        let take = |index| match self.0[index] {
            Some(Err(_)) => self.error(index).map(Err),
            _ => Some(Ok(self.value(index))),
        };
        (0..count).filter_map(take).collect()
    }

    /// The error of the read at `index`, if it failed.
    pub fn error<E: 'static>(&mut self, index: usize) -> Option<E> {
        Some(*self.0[index].take()?.err()?.downcast().ok()?)
    }
}
