//! The paths of models, which may depend on environment variables.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use darling::FromMeta;
use dtdl_model::Diagnostic;
use proc_macro2::Span;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Lit, Token};

use crate::codes;

/// `"path"`, `"$VARIABLE/path"`, or `concat!` and `env!` as `include_str!` takes them.
#[derive(Debug)]
pub(crate) struct ModelPath {
    span: Span,
    pieces: Vec<Piece>,
}

#[derive(Debug)]
enum Piece {
    Text(String),
    /// `env!("name")`.
    Variable(String),
    /// `$name` or `${name}` as the first folder, which is also a name that a folder can have.
    Prefix {
        name: String,
        written: String,
    },
}

impl ModelPath {
    pub(super) fn new(expr: &Expr) -> Option<Self> {
        let mut pieces = Vec::new();
        collect(expr, &mut pieces)?;
        if let Some(Piece::Text(text)) = pieces.first_mut()
            && let Some(prefix) = take_prefix(text)
        {
            pieces.insert(0, prefix);
        }
        Some(Self { span: ungrouped(expr).span(), pieces })
    }

    pub(crate) fn span(&self) -> Span {
        self.span
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pieces.iter().all(|piece| matches!(piece, Piece::Text(text) if text.is_empty()))
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Variable(name) | Piece::Prefix { name, .. } => Some(name.as_str()),
            Piece::Text(_) => None,
        })
    }

    /// The file's name without its extension, if that is written out.
    pub(super) fn stem(&self) -> Option<&str> {
        match self.pieces.last()? {
            Piece::Text(text) => Path::new(text).file_stem()?.to_str(),
            _ => None,
        }
    }

    /// The path with the variables' values. A relative one starts from `base`.
    pub(super) fn resolve(&self, base: &Path) -> Result<PathBuf, Diagnostic> {
        let mut path = OsString::new();
        for piece in &self.pieces {
            path.push(match piece {
                Piece::Text(text) => text.into(),
                Piece::Variable(name) => env::var_os(name).ok_or_else(|| unset(name))?,
                Piece::Prefix { written, .. } if base.join(written).exists() => written.into(),
                Piece::Prefix { name, .. } => env::var_os(name)
                    .filter(|value| !value.is_empty())
                    .ok_or_else(|| unset(name))?,
            });
        }
        Ok(path.into())
    }
}

impl FromMeta for ModelPath {
    fn from_expr(expr: &Expr) -> darling::Result<Self> {
        Self::new(expr).ok_or_else(|| darling::Error::custom("expected a path").with_span(expr))
    }
}

/// `["path", ..]`, or one path alone.
#[derive(Debug, Default)]
pub(super) struct Paths(pub(super) Vec<ModelPath>);

impl FromMeta for Paths {
    fn from_expr(expr: &Expr) -> darling::Result<Self> {
        match ungrouped(expr) {
            Expr::Array(list) => list.elems.iter().map(ModelPath::from_expr).collect(),
            path => ModelPath::from_expr(path).map(|path| vec![path]),
        }
        .map(Self)
    }
}

/// A `macro_rules!` wraps what it passes on in an invisible group.
fn ungrouped(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => ungrouped(&group.expr),
        other => other,
    }
}

fn collect(expr: &Expr, pieces: &mut Vec<Piece>) -> Option<()> {
    let Expr::Macro(call) = ungrouped(expr) else {
        pieces.push(Piece::Text(text(expr)?));
        return Some(());
    };
    let arguments =
        call.mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated).ok()?;
    match &*call.mac.path.segments.last()?.ident.to_string() {
        "concat" => arguments.iter().try_for_each(|argument| collect(argument, pieces)),
        "env" => text(arguments.first()?).map(|name| pieces.push(Piece::Variable(name))),
        _ => None,
    }
}

fn text(expr: &Expr) -> Option<String> {
    match ungrouped(expr) {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    }
}

fn take_prefix(text: &mut String) -> Option<Piece> {
    let written = text.split(['/', '\\']).next()?.to_owned();
    let name = written.strip_prefix('$')?;
    let name = name.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(name);
    if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return None;
    }
    text.drain(..written.len());
    Some(Piece::Prefix { name: name.to_owned(), written })
}

fn unset(name: &str) -> Diagnostic {
    let help = if name == "OUT_DIR" {
        "Cargo sets it only for a crate that has a build script".to_owned()
    } else {
        format!("set it, or give it a value under [env] in .cargo/config.toml: {name} = \"..\"")
    };
    Diagnostic::new(codes::UNSET_VARIABLE, format!("the environment variable `{name}` is not set"))
        .help(help)
}
