// The completion script of each shell.
import type { Choices, CommandModel, FlagModel } from "./model";

const spellings = ({ long, short }: FlagModel): string[] => (short ? [long, short] : [long]);

const offeredFlags = ({ flags }: CommandModel): string =>
  flags.flatMap(({ long, negated }) => (negated ? [long, negated] : long)).join(" ");

/** Words, or a kind after a colon. None of them needs quoting. */
const describe = (choices: Choices): string => (typeof choices === "string" ? `:${choices}` : choices.join(" "));

/**
 * Sets `choices` from `current`, and from the words before it, given as arguments. Bash and zsh read it alike.
 * After the name of a program, the rest of the line is that program's.
 */
function chooseFunction(commands: CommandModel[]): string {
  const byChoices = new Map<string, string[]>();
  for (const { name, flags } of commands) {
    for (const flag of flags.filter(({ values }) => values)) {
      const text = describe(flag.values as Choices);
      byChoices.set(text, [...(byChoices.get(text) ?? []), ...spellings(flag).map((spelled) => `${name}:${spelled}`)]);
    }
  }
  const names = commands.map(({ name }) => name);
  const cases = (text: (command: CommandModel) => string): string =>
    commands.map((command) => `      ${command.name}) choices='${text(command)}' ;;`).join("\n");
  return `_envtree_choose() {
  local name= word= wants=
  for word in "$@"; do
    # A flag whose value may be left out can be followed by another.
    if [[ -n $wants ]]; then wants=; [[ $word == -?* ]] || continue; fi
    case "\${name:-run}:$word" in
${[...byChoices].map(([text, patterns]) => `      ${patterns.join("|")}) wants='${text || " "}'; continue ;;`).join("\n")}
      run:--) name=program; continue ;;
      program:*) choices=:files; return ;;
      *:-*) continue ;;
    esac
    [[ -n $name && $name != run ]] && continue
    case "$name$word" in
      ${names.join("|")}) name=$word ;;
      *) choices=:files; return ;;
    esac
  done
  if [[ -n $wants && $current != -* ]]; then choices=$wants
  elif [[ $name == program ]]; then choices=:programs
  elif [[ $current == -* ]]; then
    case \${name:-run} in
${cases(offeredFlags)}
    esac
  else
    case $name in
      '') choices='${names.join(" ")}' ;;
${cases(({ operands }) => describe(operands))}
    esac
  fi
}`;
}

const bash = (commands: CommandModel[]): string => `${chooseFunction(commands)}

_envtree() {
  local current= choices= word= before=()
  COMPREPLY=()
  # Bash makes a word of each = and :, so join the pieces again.
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD}"; do
    if [[ $word == [=:]* || $current == *[=:] ]]; then current+=$word; continue; fi
    [[ -n $current ]] && before+=("$current")
    current=$word
  done
  if [[ $current == -*=* ]]; then before+=("\${current%%=*}"); current=\${current#*=}; fi
  # What follows KEY= is a value, and is never completed.
  [[ $current == *=* ]] && return
  _envtree_choose "\${before[@]}"
  case $choices in
    :keys|:modes) choices=$("\${COMP_WORDS[0]}" completion "\${choices#:}" -- "\${before[@]}" 2>/dev/null) ;;
    :programs) COMPREPLY=($(compgen -c -- "$current")); return ;;
    # The bash 3.2 of macOS has no compopt.
    :files) local IFS=$'\\n'; compopt -o default 2>/dev/null || COMPREPLY=($(compgen -f -- "$current")); return 0 ;;
  esac
  COMPREPLY=($(compgen -W "$choices" -- "$current"))
}
complete -F _envtree envtree`;

const zsh = (commands: CommandModel[]): string => `#compdef envtree
${chooseFunction(commands)}

_envtree() {
  local current=$words[CURRENT] choices=
  local -a before=("\${(@)words[2,CURRENT-1]}")
  if compset -P 1 '--*='; then before+=(\${current%%=*}); current=$PREFIX; fi
  _envtree_choose "\${before[@]}"
  case $choices in
    :keys|:modes) compadd -- \${(f)"$($words[1] completion \${choices#:} -- $before 2>/dev/null)"} ;;
    :programs) _command_names -e ;;
    :files) _files ;;
    *) compadd -- \${=choices} ;;
  esac
}
if [[ $funcstack[1] == _envtree ]]; then _envtree "$@"; else compdef _envtree envtree; fi`;

function fish(commands: CommandModel[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const offer = (choices: Choices): string => {
    if (choices === "files") return "-F";
    if (choices === "programs") return "-f -a '(__fish_complete_command)'";
    return `-f -a ${quoted(typeof choices === "string" ? `(envtree completion ${choices} -- (commandline -opc)[2..] 2>/dev/null)` : choices.join(" "))}`;
  };
  const noCommandYet = `not __fish_seen_subcommand_from ${commands.map(({ name }) => name).join(" ")}`;
  const lines = commands.flatMap(({ name, summary, flags, operands }) => {
    const seen = `__fish_seen_subcommand_from ${name}`;
    const flagLines = flags.map(({ long, short, negated, help, values }) =>
      [
        `-n ${quoted(name === "run" ? `${noCommandYet}; or ${seen}` : seen)}`,
        `-l ${long.slice(2)}`,
        negated && `-l ${negated.slice(2)}`,
        short && `-s ${short.slice(1)}`,
        values && `-r ${offer(values)}`,
        `-d ${quoted(help)}`,
      ]
        .filter(Boolean)
        .join(" "),
    );
    return [
      `-n ${quoted(noCommandYet)} -a ${name} -d ${quoted(summary)}`,
      `-n ${quoted(seen)} ${offer(operands)}`,
      ...flagLines,
    ];
  });
  return lines.map((line) => `complete -c envtree ${line}`).join("\n");
}

export const SCRIPTS: Record<string, (commands: CommandModel[]) => string> = { bash, zsh, fish };
