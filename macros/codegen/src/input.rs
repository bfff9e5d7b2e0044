//! An invocation with its model, and the stages that follow loading.

use dtdl_model::{Model, Sources};
use proc_macro2::TokenStream;

use crate::options::Invocation;
use crate::plan::{Plan, RustNames, module_name};
use crate::report::{Fault, Report};
use crate::wire::Wire;
use crate::{Environment, Expansion, emit};

/// The arguments of `dtdl_interface!`, and the model that they name.
#[derive(Debug)]
pub struct Input {
    /// The files that were read, which the faults point into.
    pub sources: Sources,
    environment: Environment,
    invocation: Option<Invocation>,
    /// `None` if the report has errors.
    model: Option<Model>,
    report: Report,
}

impl Input {
    /// Reads the arguments and loads the model.
    #[must_use]
    pub fn load(arguments: TokenStream, environment: &Environment) -> Self {
        let mut report = Report::default();
        let invocation = Invocation::parse(arguments, &mut report);
        let (sources, model) = invocation.as_ref().map_or_else(Default::default, |invocation| {
            let loaded = invocation.loader(&environment.base, &mut report).load();
            loaded.sources.warnings().iter().for_each(|warning| report.model(warning.clone()));
            // Without the options that were refused, sound models could seem to have faults.
            if report.has_errors() {
                return (loaded.sources, None);
            }
            for fault in loaded.model.as_ref().err().into_iter().flatten() {
                report.add(fault.clone(), invocation.culprit(fault, &environment.base));
            }
            (loaded.sources, loaded.model.ok())
        });
        Self { sources, environment: environment.clone(), invocation, model, report }
    }

    /// What travels, if the macro would accept this, and every error and warning that it would give.
    #[must_use]
    pub fn wire(&self) -> (Option<Wire<'_>>, Vec<Fault>) {
        let (plan, report) = self.plan();
        (plan.filter(|_| !report.has_errors()).map(|plan| plan.wire), report.into_faults())
    }

    /// As [`wire`](Self::wire), with what Rust calls its elements.
    #[must_use]
    pub fn named_wire(&self) -> (Option<(Wire<'_>, RustNames)>, Vec<Fault>) {
        let (plan, report) = self.plan();
        let named = plan.filter(|_| !report.has_errors()).map(|plan| {
            let names = RustNames::new(&plan);
            (plan.wire, names)
        });
        (named, report.into_faults())
    }

    pub(crate) fn expand(self) -> Expansion {
        let (plan, mut report) = self.plan();
        let Some(invocation) = &self.invocation else {
            return Expansion::failed(None, self.sources, report);
        };
        report.default_to(invocation.path.span());
        let name = match plan {
            Some(plan) if !report.has_errors() => {
                let module = emit::module(&plan, &invocation.options, &self.environment.runtime);
                return Expansion::succeeded(module, self.sources, invocation.variables(), report);
            }
            Some(plan) => plan.module,
            None => (invocation.options.name.clone())
                .unwrap_or_else(|| module_name(&invocation.likely_interface(&self.sources))),
        };
        Expansion::failed(Some(name), self.sources, report)
    }

    fn plan(&self) -> (Option<Plan<'_>>, Report) {
        let mut report = self.report.clone();
        let plan = self.model.as_ref().zip(self.invocation.as_ref()).and_then(|(model, it)| {
            let id = it.options.id.as_ref();
            let selected = model.select(id.map(syn::LitStr::value).as_deref());
            let interface =
                selected.map_err(|fault| report.add(fault, id.map(syn::LitStr::span))).ok()?;
            Some(Plan::new(model, interface, &it.options, self.environment.avro, &mut report))
        });
        (plan, report)
    }
}
