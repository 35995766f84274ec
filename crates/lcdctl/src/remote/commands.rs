//! A subcommand for each row of the protocol's table of commands.

use std::ffi::OsStr;

use anyhow::Result;
use barelcd_protocol::json::{Field, Value, text_field};
use barelcd_protocol::message::Quoted;
use barelcd_protocol::names::nearest;
use barelcd_protocol::{Access, COMMANDS, Form, Param, Request, Spec};
use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches, Subcommand};

use super::input::Input;
use super::screen;
use crate::target::Target;

const JSON: &str = "json";
const EXAMPLES: [(&str, &str); 4] = [
    ("row", "Example:\n  lcdctl row 1 --scroll \"$(uptime)\""),
    (
        "page",
        "Example:\n  date | lcdctl page date --wrap --expire 90",
    ),
    (
        "msg",
        "Examples:
  lcdctl msg 'Hello, world'
  date | lcdctl msg --wrap --center
  lcdctl msg --codes 'I \\x00 Rust'",
    ),
    (
        "glyph",
        "Example:
  lcdctl glyph 0 00 0A 1F 1F 0E 04 00 00
  lcdctl msg --codes 'I \\x00 Rust'",
    ),
];

/// One of the console's commands, as it was given on the command line.
pub struct Invocation {
    pub spec: &'static Spec,
    pub matches: ArgMatches,
}

impl Invocation {
    pub fn request(&self) -> Result<Request> {
        if let Some(param) = text_param(self.spec) {
            let with = |text: &str, codes: bool| {
                let mut fields = self.fields();
                fields.push(text_field(param.field, text));
                fields.push(("codes".into(), Value::Bool(codes)));
                Request::new(self.spec, &fields)
            };
            let input = Input::from_arg_matches(&self.matches)?;
            if let Some(word) = input.option_like_word() {
                self.warn_of_unknown_option(word);
            }
            // `scroll off` can take no text, and must not wait for any.
            if input.is_given() || with("0", false).is_ok() {
                return Ok(with(&input.read()?, input.codes)?);
            }
        }
        Ok(Request::new(self.spec, &self.fields())?)
    }

    /// Every field except the text, which may have to be read first.
    fn fields(&self) -> Vec<Field<'_>> {
        let field = |param: &&Param| {
            let value = match value(param, &self.matches)? {
                Value::String(word)
                    if self.spec.name() == "time" && word.eq_ignore_ascii_case("now") =>
                {
                    Value::String(crate::host_time::timestamp().into())
                }
                value => value,
            };
            Some((param.field.into(), value))
        };
        self.spec.params.iter().filter_map(field).collect()
    }

    pub fn wants_json(&self) -> bool {
        self.spec.access == Access::Read && self.matches.get_flag(JSON)
    }

    fn warn_of_unknown_option(&self, word: &str) {
        let command = Target::augment_args(subcommand(self.spec));
        let known = command.get_arguments().filter_map(Arg::get_long);
        let name = word.trim_start_matches('-').split('=').next();
        let meant = nearest(name.unwrap_or_default(), known);
        let guess = meant.map_or(String::new(), |meant| format!("try --{meant}, or "));
        eprintln!(
            "lcdctl: warning: {} is no option of {}, so it is shown as text; \
             {guess}put -- before the text",
            Quoted(word),
            command.get_name()
        );
    }
}

impl Subcommand for Invocation {
    fn augment_subcommands(program: Command) -> Command {
        program.subcommands(COMMANDS.iter().map(subcommand))
    }

    fn augment_subcommands_for_update(program: Command) -> Command {
        Self::augment_subcommands(program)
    }

    fn has_subcommand(name: &str) -> bool {
        spec_of(name).is_some()
    }
}

impl FromArgMatches for Invocation {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (spec, matches) = (matches.subcommand())
            .and_then(|(name, matches)| Some((spec_of(name)?, matches.clone())))
            .ok_or_else(|| clap::Error::new(ErrorKind::MissingSubcommand))?;
        let invocation = Self { spec, matches };
        let wrong = |cause| clap::Error::raw(ErrorKind::ValueValidation, cause);
        Request::new(spec, &invocation.fields()).map_err(wrong)?;
        Ok(invocation)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

/// The console's `help` is `lcdctl commands`, since lcdctl has a `help` of its own.
fn name_of(spec: &Spec) -> &'static str {
    match spec.name() {
        "help" => "commands",
        name => name,
    }
}

pub fn spec_of(subcommand: &str) -> Option<&'static Spec> {
    COMMANDS.iter().find(|spec| name_of(spec) == subcommand)
}

fn text_param(spec: &Spec) -> Option<&'static Param> {
    let mut params = spec.params.iter().copied();
    params.find(|param| param.form.is_text())
}

fn subcommand(spec: &'static Spec) -> Command {
    let name = name_of(spec);
    let command = Command::new(name);
    let command = (spec.params.iter()).fold(command, |command, param| add(command, param));
    let json = Arg::new(JSON).long(JSON).action(ArgAction::SetTrue);
    let json = json.help("Print the reply as JSON, as the web API gives it");
    let command = command.args((spec.access == Access::Read).then_some(json));
    let example = EXAMPLES.iter().find(|(of, _)| *of == name);
    let command = example
        .iter()
        .fold(command, |to, (_, text)| to.after_help(text));
    match name {
        "screen" => screen::Options::augment_args(command)
            .about("Print what the panel shows, or save a picture of it"),
        "batch" => command.about("Show the drawing commands on standard input as one change"),
        "commands" => command.about("Print the firmware's own help for its console"),
        _ if text_param(spec).is_some() => {
            Input::augment_args(command).about(sentence(spec.summary))
        }
        _ => command.about(sentence(spec.summary)),
    }
}

fn add(command: Command, param: &'static Param) -> Command {
    let (field, words) = (param.field, (param.words)());
    let flag = |name: &'static str| {
        let flag = Arg::new(name).long(name).help(sentence(param.help));
        flag.action(ArgAction::SetTrue)
    };
    let choice = |word: &'static str| {
        let help = format!("{}: {word}", sentence(param.help));
        flag(word).help(help).hide(word == "centre")
    };
    let word = Arg::new(field)
        .value_name(param.label.trim_start_matches("the ").to_uppercase())
        .help(sentence(param.help))
        .required(!param.is_optional)
        .allow_negative_numbers(true)
        .hide_possible_values(words.len() < 2)
        .value_parser(SuggestedWords(words.clone()));
    match param.form {
        Form::Text | Form::WholeText => command,
        Form::Flag => command.arg(flag(field)),
        Form::Keyword => {
            let as_on_the_console = Arg::new("keyword").value_parser([field]).hide(true);
            command.arg(flag(field)).arg(as_on_the_console)
        }
        Form::Choice => command
            .args(words.iter().map(|&word| choice(word)))
            .group(ArgGroup::new(field).args(words)),
        Form::Valued => command.arg(word.long(field)),
        // A level such as `-3%` or `-.5` is no number to clap.
        Form::Word | Form::Switch => command.arg(word.allow_hyphen_values(field == "level")),
        Form::Items | Form::List | Form::Bytes => command.arg(word.num_args(1..)),
    }
}

fn value<'a>(param: &Param, matches: &'a ArgMatches) -> Option<Value<'a>> {
    let (field, text) = (param.field, |text: &'a str| Value::String(text.into()));
    Some(match param.form {
        Form::Text | Form::WholeText => text(""),
        Form::Flag => Value::Bool(matches.get_flag(field)),
        Form::Keyword => Value::Bool(matches.get_flag(field) || matches.contains_id("keyword")),
        Form::Choice => text(matches.get_one::<clap::Id>(field)?.as_str()),
        Form::Switch => Value::String(matches.get_one::<String>(field)?.to_lowercase().into()),
        Form::Word | Form::Valued => text(matches.get_one::<String>(field)?),
        Form::Items | Form::List | Form::Bytes => {
            let words = matches.get_many::<String>(field)?;
            Value::Array(words.map(|word| text(word)).collect())
        }
    })
}

fn sentence(text: &str) -> String {
    let (first, rest) = text.split_at_checked(1).unwrap_or(("", text));
    first.to_uppercase() + rest
}

/// Offers words to help and completion, and leaves it to the protocol to check what was given.
#[derive(Clone)]
struct SuggestedWords(Vec<&'static str>);

impl TypedValueParser for SuggestedWords {
    type Value = String;

    fn parse_ref(
        &self,
        of: &Command,
        arg: Option<&Arg>,
        word: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(of, arg, word)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let words = self.0.iter().map(PossibleValue::new);
        (!self.0.is_empty()).then(|| Box::new(words) as _)
    }
}
