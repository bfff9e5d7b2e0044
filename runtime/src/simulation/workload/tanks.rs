//! The model of the live workloads, and the values of its devices.

use std::sync::Arc;

use crate::simulation::history::Values;
use crate::simulation::scenario::{TANKS, TankId, Watched};

crate::dtdl_interface!("src/simulation/workload/tank.json");

/// The stores outlast the gateway's processes, as on a disk that loses nothing.
#[derive(Clone, Default)]
pub(crate) struct Tanks(Arc<[tank::Store; TANKS]>);

impl Tanks {
    pub(super) fn store(&self, tank: TankId) -> &tank::Store {
        &self.0[tank]
    }

    pub(crate) fn values(&self, tank: TankId) -> Values {
        let tank::Properties { level, count } = self.store(tank).get();
        Values { level, count }
    }
}

impl Values {
    /// As one number, which rises with every change to what is watched.
    pub(crate) fn of(self, watched: Watched) -> i32 {
        match watched {
            Watched::Level => self.level,
            Watched::Count => self.count,
            Watched::Both => self.level + self.count,
        }
    }
}
