//! How links and sessions begin and end.

use rumqttc::{
    ConnAck, ConnAckProperties, Connect, ConnectReturnCode, Disconnect, DisconnectReasonCode,
    LastWill, Packet,
};
use tokio::time::Instant;

use super::session::Message;
use super::{Broker, Habits, Output, Verdict};
use crate::simulation::history::{GOODBYE, LinkId};
use crate::simulation::seconds;

impl Broker {
    pub(super) fn connect(&mut self, link: LinkId, connect: &Connect, will: Option<LastWill>) {
        let id = &connect.client_id;
        if let Some(old) = self.sessions.get(id).and_then(|session| session.link) {
            let lag = self.habits.will_lag;
            if let Some(will) = self.session(old).will.take_if(|_| !lag.is_zero()) {
                self.late_wills.push_back((Instant::now() + lag, will));
            }
            let reason = DisconnectReasonCode::SessionTakenOver;
            self.send(old, Packet::Disconnect(Disconnect::new(reason)));
            self.hang_up(old, "session taken over");
        }
        if connect.clean_start {
            self.end_session(id);
        }
        let session_present = self.sessions.contains_key(id);
        let asked = connect.properties.as_ref();
        let window = asked.and_then(|asked| asked.receive_maximum).unwrap_or(u16::MAX);
        let expiry = asked.and_then(|asked| asked.session_expiry_interval).unwrap_or(0);

        let session = self.sessions.entry(id.clone()).or_default();
        session.link = Some(link);
        session.left = None;
        session.window = window.min(self.habits.window.unwrap_or(u16::MAX)).into();
        session.expiry = seconds(expiry.into());
        session.will = will;
        if let Some(peer) = self.peers.get_mut(&link) {
            peer.client_id = Some(id.clone());
            peer.patience =
                (connect.keep_alive > 0).then(|| seconds(connect.keep_alive.into()) * 3 / 2);
        }

        let mut history = self.log.write();
        let event = if session_present { "session resumed" } else { "session begun" };
        history.links[link].accepted = Some(history.note(event, (id, link, expiry)));
        history.links[link].session_expiry = session.expiry;
        drop(history);
        let properties = Some(terms(self.habits));
        let code = ConnectReturnCode::Success;
        self.send(link, Packet::ConnAck(ConnAck { session_present, code, properties }));
    }

    pub(super) fn disconnect(&mut self, link: LinkId, disconnect: &Disconnect) -> Verdict {
        if self.peers.get(&link).is_some_and(|peer| !peer.input.is_empty()) {
            return Err("bytes after DISCONNECT".into());
        }
        let session = self.session(link);
        if let Some(expiry) = disconnect.properties.as_ref().and_then(|p| p.session_expiry_interval)
        {
            if session.expiry.is_zero() && expiry > 0 {
                return Err("a session expiry in DISCONNECT after none in CONNECT".into());
            }
            session.expiry = seconds(expiry.into());
        }
        if disconnect.reason_code == DisconnectReasonCode::NormalDisconnection {
            session.will = None;
        }
        self.hang_up(link, GOODBYE);
        Ok(())
    }

    /// Ends `link`, whoever began that.
    pub(crate) fn hang_up(&mut self, link: LinkId, cause: &'static str) {
        let Some(peer) = self.peers.remove(&link) else { return };
        self.log.write().link_ended(link, cause);
        self.output.push((link, Output::HangUp));
        if let Some(session) = peer.client_id.and_then(|id| self.sessions.get_mut(&id)) {
            session.detach();
        }
        self.keep_time();
    }

    /// Forgets a session, whose link must have ended.
    pub(crate) fn end_session(&mut self, client_id: &str) {
        if let Some(will) = self.sessions.remove(client_id).and_then(|session| session.will) {
            self.publish_will(will);
        }
    }

    /// Starts again as after a crash, in which no Last Will is sent.
    pub(crate) fn restart(&mut self, keeps_sessions: bool) {
        self.peers.clear();
        self.late_wills.clear();
        if !keeps_sessions {
            self.sessions.clear();
            self.retained.clear();
        }
        for session in self.sessions.values_mut().filter(|session| session.link.is_some()) {
            session.will = None;
            session.detach();
        }
    }

    /// When [`keep_time`](Self::keep_time) next has something to do.
    pub(crate) fn next_deadline(&self) -> Option<Instant> {
        let silences = self.peers.values().map(|peer| Some(peer.last_heard + peer.patience?));
        let absences = self.sessions.values().flat_map(|gone| [gone.will_due(), gone.end()]);
        let late_will = self.late_wills.front().map(|&(due, _)| due);
        silences.chain(absences).chain([late_will]).flatten().min()
    }

    pub(crate) fn keep_time(&mut self) {
        let now = Instant::now();
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        while let Some((&link, _)) = (self.peers.iter())
            .find(|(_, peer)| is_due(peer.patience.map(|patience| peer.last_heard + patience)))
        {
            self.hang_up(link, "keep-alive ran out");
        }
        while let Some(session) = self.sessions.values_mut().find(|gone| is_due(gone.will_due()))
            && let Some(will) = session.will.take()
        {
            self.publish_will(will);
        }
        while let Some((_, will)) = self.late_wills.pop_front_if(|(due, _)| *due <= now) {
            let mut history = self.log.write();
            let time = history.note("late Will", ()).time;
            history.live.late_wills.push(time);
            drop(history);
            self.publish_will(will);
        }
        while let Some((id, _)) = self.sessions.iter().find(|(_, session)| is_due(session.end())) {
            let id = id.clone();
            self.log.write().note("session expired", &id);
            self.end_session(&id);
        }
    }

    fn publish_will(&mut self, will: LastWill) {
        self.log.write().note("Last Will", &will.topic);
        self.route(&Message::from_will(will), None);
    }
}

fn terms(habits: Habits) -> ConnAckProperties {
    ConnAckProperties {
        receive_max: habits.receive_maximum(),
        subscription_identifiers_available: (!habits.has_identifiers).then_some(0),
        session_expiry_interval: None,
        max_qos: Some(1),
        retain_available: None,
        max_packet_size: None,
        assigned_client_identifier: None,
        topic_alias_max: None,
        reason_string: None,
        user_properties: Vec::new(),
        wildcard_subscription_available: None,
        shared_subscription_available: None,
        server_keep_alive: None,
        response_information: None,
        server_reference: None,
        authentication_method: None,
        authentication_data: None,
    }
}
