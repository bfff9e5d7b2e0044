//! Messages that expect no answer.

mod inbox;
mod received;
mod receiver;
mod sender;

pub use received::Received;
pub use receiver::{Receive, Receiver};
pub use sender::{Publish, Sender};
