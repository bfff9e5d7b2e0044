//! Works out the status of each device from roots and pages. It is given events and the time, and
//! does no I/O.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;

use super::record::{Identity, Page, Root};

/// How long a gateway has to show that it is still there, once that is in doubt.
const GRACE: Duration = Duration::from_secs(2);

/// Whether a device can be reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Its server is running and connected.
    Online,
    /// Its server, its process or its link is gone, and may come back.
    Offline,
    /// Its server was shut down.
    Removed,
}

#[derive(Default)]
pub(super) struct Directory {
    gateways: BTreeMap<String, Gateway>,
    devices: Devices,
    /// No lease ends before this.
    pub(super) next_expiry: Option<Instant>,
}

#[derive(Default)]
struct Gateway {
    /// The root and the end of its lease, while it is online.
    online: Option<(Root, Instant)>,
    /// That of the latest root. The pages of other runs do not count.
    run: Option<u64>,
    pages: BTreeMap<String, Page>,
}

/// What a page says of its devices.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Superseded,
    Offline,
    Online,
}

#[derive(Default)]
struct Devices {
    all: HashMap<Arc<Identity>, Tally>,
    /// Those whose status may differ from the one reported, each once.
    touched: VecDeque<Arc<Identity>>,
}

/// A device can be on several pages: it may have moved, or be served by several connections.
#[derive(Default)]
struct Tally {
    listed: usize,
    online: usize,
    /// Whether it was last listed by a gateway that has restarted, and may yet announce it.
    lingers: bool,
    is_touched: bool,
    reported: Option<Status>,
}

impl Directory {
    /// Takes a root, or `None` for one that was cleared. A live one has just been published, and
    /// is not the broker's retained copy.
    pub(super) fn root(
        &mut self,
        gateway: &str,
        root: Option<Root>,
        is_live: bool,
        lease: Duration,
        now: Instant,
    ) {
        let known = self.gateways.entry(gateway.to_owned()).or_default();
        let (run, online) = match (root, known.online) {
            (Some(root), _) if root.online => (Some(root.link.run), Some((root, now + lease))),
            // The late Will of an earlier link, or that of a later one that never spoke.
            (Some(will), Some((root, end))) if is_live && will.link != root.link => {
                (known.run, Some((root, end.min(now + GRACE))))
            }
            // A run that died before it spoke has superseded nothing.
            (will, _) => (known.run.or(will.map(|will| will.link.run)), None),
        };
        known.set(run, online, &mut self.devices);
        self.next_expiry = self.next_expiry.into_iter().chain(online.map(|(_, end)| end)).min();
    }

    /// Takes a page, or `None` for one that was cleared.
    pub(super) fn page(&mut self, gateway: &str, number: &str, page: Option<Page>) {
        let known = self.gateways.entry(gateway.to_owned()).or_default();
        if let Some(old) = known.pages.remove(number) {
            let is_restart = page.as_ref().is_some_and(|new| new.run != old.run);
            self.devices.withdraw(&old, known.standing(&old), is_restart);
        }
        if let Some(page) = page {
            self.devices.enter(&page, known.standing(&page));
            known.pages.insert(number.to_owned(), page);
        }
    }

    /// The broker has lost the session, and perhaps the Wills of gateways that have died since.
    pub(super) fn doubt(&mut self, now: Instant) {
        for (_, end) in self.gateways.values_mut().filter_map(|gateway| gateway.online.as_mut()) {
            *end = (*end).min(now + GRACE);
        }
        self.next_expiry = Some(now);
    }

    /// The next device whose status has changed.
    pub(super) fn next(&mut self, now: Instant) -> Option<(Arc<Identity>, Status)> {
        if self.next_expiry.take_if(|expiry| *expiry <= now).is_some() {
            for gateway in self.gateways.values_mut() {
                gateway.set(
                    gateway.run,
                    gateway.online.filter(|&(_, end)| end > now),
                    &mut self.devices,
                );
            }
            self.next_expiry = self.gateways.values().filter_map(|it| Some(it.online?.1)).min();
        }
        self.devices.next()
    }
}

impl Gateway {
    fn standing(&self, page: &Page) -> Standing {
        match self.run {
            Some(run) if run != page.run => Standing::Superseded,
            _ if self.online.is_some() => Standing::Online,
            _ => Standing::Offline,
        }
    }

    fn set(&mut self, run: Option<u64>, online: Option<(Root, Instant)>, devices: &mut Devices) {
        let before: Vec<_> = self.pages.values().map(|page| self.standing(page)).collect();
        (self.run, self.online) = (run, online);
        for (page, before) in self.pages.values().zip(before) {
            if self.standing(page) != before {
                devices.withdraw(page, before, true);
                devices.enter(page, self.standing(page));
            }
        }
    }
}

impl Devices {
    fn enter(&mut self, page: &Page, standing: Standing) {
        self.count(page, standing, |tally, is_online| {
            tally.listed += 1;
            tally.online += usize::from(is_online);
        });
    }

    fn withdraw(&mut self, page: &Page, standing: Standing, lingers: bool) {
        self.count(page, standing, |tally, is_online| {
            tally.listed -= 1;
            tally.online -= usize::from(is_online);
            tally.lingers = lingers;
        });
    }

    /// Calls `change` for each device that `page` lists, with whether it has it online.
    fn count(&mut self, page: &Page, standing: Standing, change: impl Fn(&mut Tally, bool)) {
        for entry in page.entries.iter().filter(|_| standing != Standing::Superseded) {
            let tally = self.all.entry(Arc::clone(&entry.identity)).or_default();
            change(tally, standing == Standing::Online && !entry.stopped);
            if !std::mem::replace(&mut tally.is_touched, true) {
                self.touched.push_back(Arc::clone(&entry.identity));
            }
        }
    }

    fn next(&mut self) -> Option<(Arc<Identity>, Status)> {
        while let Some(identity) = self.touched.pop_front() {
            let Some(tally) = self.all.get_mut(&identity) else { continue };
            tally.is_touched = false;
            let status = match tally {
                Tally { online: 1.., .. } => Status::Online,
                Tally { listed: 1.., .. } | Tally { lingers: true, .. } => Status::Offline,
                _ => Status::Removed,
            };
            let before = tally.reported.replace(status).unwrap_or(Status::Removed);
            if status == Status::Removed {
                self.all.remove(&identity);
            }
            if status != before {
                return Some((identity, status));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::Status::{Offline, Online, Removed};
    use super::*;
    use crate::live::presence::record::{Entry, LEASE};
    use crate::transport::will::LinkId;

    struct Bench(Directory, Instant);

    impl Bench {
        /// With the devices `a` and `b` online at the gateway `g`, in run 1 and link 1.
        fn new() -> Self {
            let mut bench = Self(Directory::default(), Instant::now());
            bench.root("g", true, (1, 1));
            bench.page("g", 1, "ab");
            assert_eq!(bench.after(0), [('a', Online), ('b', Online)]);
            bench
        }

        fn root(&mut self, gateway: &str, online: bool, (run, number): (u64, u64)) {
            let root = Root { online, link: LinkId { run, number } };
            self.0.root(gateway, Some(root), true, LEASE, self.1);
        }

        fn page(&mut self, gateway: &str, run: u64, ids: &str) {
            let entry = |id: char| {
                let identity = Identity { id: id.into(), namespace: None, tokens: BTreeMap::new() };
                Entry { identity: Arc::new(identity), stopped: false }
            };
            self.0.page(
                gateway,
                "0",
                Some(Page { run, entries: ids.chars().map(entry).collect() }),
            );
        }

        fn after(&mut self, seconds: u64) -> Vec<(char, Status)> {
            self.1 += Duration::from_secs(seconds);
            let events = std::iter::from_fn(|| self.0.next(self.1));
            events.map(|(identity, status)| (identity.id.parse().unwrap(), status)).collect()
        }
    }

    #[test]
    fn a_late_will_does_not_bury_a_gateway_that_answers_it() {
        let mut bench = Bench::new();
        bench.root("g", true, (1, 2));
        bench.root("g", false, (1, 1));
        assert_eq!(bench.after(1), []);
        bench.root("g", true, (1, 2));
        assert_eq!(bench.after(60), []);
        bench.root("g", false, (1, 3));
        assert_eq!(bench.after(2), [('a', Offline), ('b', Offline)]);
    }

    #[test]
    fn a_restart_leaves_devices_offline_and_only_a_shutdown_removes_them() {
        let mut bench = Bench::new();
        bench.root("g", true, (2, 1));
        assert_eq!(bench.after(0), [('a', Offline), ('b', Offline)]);
        bench.page("g", 2, "a");
        assert_eq!(bench.after(0), [('a', Online)]);
        bench.page("g", 2, "");
        assert_eq!(bench.after(0), [('a', Removed)]);
    }

    #[test]
    fn a_device_that_moves_stays_online() {
        let mut bench = Bench::new();
        bench.root("h", true, (7, 1));
        bench.page("h", 7, "a");
        bench.root("g", false, (1, 1));
        assert_eq!(bench.after(0), [('b', Offline)]);
    }

    #[test]
    fn a_gateway_whose_will_was_lost_goes_offline() {
        let mut bench = Bench::new();
        assert_eq!((bench.after(89).len(), bench.after(1).len()), (0, 2));
        let mut bench = Bench::new();
        bench.0.doubt(bench.1);
        assert_eq!((bench.after(1).len(), bench.after(1).len()), (0, 2));
    }
}
