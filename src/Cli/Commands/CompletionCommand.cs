using System.CommandLine;

namespace PbnStac.Cli.Commands;

/// <summary>Scripts that ask the tool itself what can come next, so that they never go out of date.</summary>
internal static class CompletionCommand
{
    private const string Bash = """
        _pbnstac() {
          local line=${COMP_LINE:0:COMP_POINT} word=${COMP_WORDS[COMP_CWORD]} choice
          COMPREPLY=()
          while IFS= read -r choice; do
            [[ $choice == "$word"* && $choice != /* && ( $word == -* || $choice != -* ) ]] && COMPREPLY+=("$choice")
          done < <(pbnstac "[suggest:${#line}]" "$line" 2>/dev/null)
          return 0
        }
        complete -o default -F _pbnstac pbnstac
        """;

    private const string Zsh = "autoload -U +X bashcompinit && bashcompinit\n" + Bash;

    private const string PowerShell = """
        Register-ArgumentCompleter -Native -CommandName pbnstac -ScriptBlock {
          param($word, $command, $cursor)
          $line = $command.ToString().PadRight($cursor - $command.Extent.StartOffset)
          pbnstac "[suggest:$($line.Length)]" $line | Where-Object { $_ -like "$word*" }
        }
        """;

    private static readonly Argument<string> Shell = new Argument<string>("SHELL") { Description = "The shell." }
        .AcceptOnlyFromAmong("bash", "zsh", "powershell");

    public static Command Create() => Invocation.Define("completion",
        "Prints a script for tab completion. In bash: source <(pbnstac completion bash)", [Shell], call =>
        {
            string script = call.Get(Shell) switch { "bash" => Bash, "zsh" => Zsh, _ => PowerShell };
            call.Print(() => new() { ["script"] = script }, () => script.Split('\n'));
            return ExitCode.Done;
        });
}
