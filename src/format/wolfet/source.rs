//! The text of a clip table, with its `#include`s pasted in.

use std::{iter::Peekable, vec};

use super::{
    search::Roots,
    tokens::{Token, Tokens},
    warning::Warnings,
};
use crate::format::{
    Cause, FormatError,
    files::Files,
    limits::{CHAIN, Limit, SCRIPT_BYTES},
    text,
};

const INCLUDES: Limit = Limit::new("includes", 1_024);

/// The tokens of a file and of all that it includes.
#[derive(Default)]
pub(super) struct Source {
    pub tokens: Vec<Token>,
    /// The path for each [`Token::file`]. The first is the file that was asked for.
    paths: Vec<String>,
    bytes: usize,
}

/// A file that is being pasted in.
struct Open {
    file: usize,
    tokens: Peekable<vec::IntoIter<Token>>,
}

impl Source {
    /// Reads a file alone. Its directives stay in as tokens.
    pub fn alone(bytes: &[u8]) -> Result<Self, FormatError> {
        let mut source = Self::default();
        source.tokens = source.open("", bytes)?.tokens.collect();
        Ok(source)
    }

    /// Reads a file and its includes, skipping any that is missing or would loop.
    pub async fn read<F: Files>(
        roots: &Roots<'_, F>,
        path: &str,
        bytes: &[u8],
        warnings: &mut Warnings,
    ) -> Result<Self, FormatError> {
        let mut source = Self::default();
        let mut stack = vec![source.open(path, bytes)?];
        let mut includes = 0;
        while let Some(open) = stack.last_mut() {
            let Some(token) = open.tokens.next() else {
                stack.pop();
                continue;
            };
            if token.quoted || !token.text.starts_with('#') {
                source.tokens.push(token);
                continue;
            }
            let Some(name) = included_name(&token, &mut open.tokens) else {
                let fault = token.is_not("#include and a path");
                warnings.add(source.blame(&token, fault), "the line is skipped");
                continue;
            };
            includes += 1;
            INCLUDES
                .check(includes)
                .and(CHAIN.check(stack.len() + 1))
                .map_err(|cause| source.fault(&token, cause))?;
            match source.fetch(roots, &name, &stack).await {
                Ok((path, bytes)) => {
                    let open = source.open(&path, &bytes);
                    stack.push(open.map_err(|cause| source.fault(&token, cause))?);
                }
                Err(cause) => warnings.add(source.fault(&token, cause), "it is skipped"),
            }
        }
        Ok(source)
    }

    /// Names the included file that a fault at `token` is in.
    pub fn blame(&self, token: &Token, fault: FormatError) -> FormatError {
        match token.file {
            0 => fault,
            file => fault.in_companion(&self.paths[file]),
        }
    }

    pub fn fault(&self, token: &Token, cause: Cause) -> FormatError {
        self.blame(token, token.fault(cause))
    }

    async fn fetch<F: Files>(
        &self,
        roots: &Roots<'_, F>,
        name: &str,
        stack: &[Open],
    ) -> Result<(String, Vec<u8>), Cause> {
        const WHAT: &str = "the included file";
        let path = roots.locate(name, WHAT).await?;
        if stack.iter().any(|open| self.paths[open.file] == path) {
            return Err(Cause::Cycle { what: WHAT });
        }
        let bytes = roots.read(&path, WHAT).await?;
        Ok((path, bytes))
    }

    fn open(&mut self, path: &str, bytes: &[u8]) -> Result<Open, Cause> {
        self.bytes = SCRIPT_BYTES.check(self.bytes + bytes.len())?;
        let file = self.paths.len();
        self.paths.push(path.to_owned());
        let tokens: Vec<Token> = Tokens::new(&text::decode(bytes))
            .map(|token| Token { file, ..token })
            .collect();
        let tokens = tokens.into_iter().peekable();
        Ok(Open { file, tokens })
    }
}

/// Takes a directive that opens with `hash`, and gives its path if it is an `#include`.
fn included_name(hash: &Token, tokens: &mut Peekable<vec::IntoIter<Token>>) -> Option<String> {
    let mut next = || tokens.next_if(|token| token.shares_line_with(hash));
    let is_include = hash.is("#include") || (hash.is("#") && next()?.is("include"));
    if !is_include {
        while next().is_some() {}
        return None;
    }
    Some(next()?.text.trim_matches(['<', '>']).to_owned())
}
