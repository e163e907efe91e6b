using System.Diagnostics;
using System.Text.RegularExpressions;

namespace PbnStac.Product.Tests.Release;

/// <summary>Runs what the manual shows. A text block must appear, line by line, in the output of the block before it.</summary>
public sealed partial class ManualTests
{
    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Repository.Root, "*.md").Concat(Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md"));

    [Theory]
    [InlineData("README.md", "sh")]
    [InlineData("docs/tutorial.md", "sh")]
    [InlineData("docs/controls.md", "sh")]
    [InlineData("docs/screen.md", "sh")]
    [InlineData("docs/scripting.md", "r")]
    public async Task A_page_s_snippets_print_what_it_shows(string page, string language)
    {
        var (program, flag) = language == "sh" ? ("bash", "-ec") : ("Rscript", "-e");
        Repository.Program(program);
        if (language == "r")
            Repository.Require((await Tool.RunAsync(new ProcessStartInfo(program, [flag, "library(jsonlite)"]))).Code == 0, "R's jsonlite");
        using var folder = new ScratchFolder();
        if (language != "sh") await RunAsync(folder, Tool.Path, "example");

        Match[] blocks = Block().Matches(File.ReadAllText(Path.Combine(Repository.Root, page))).ToArray();
        int compared = 0;
        foreach (var (i, block) in blocks.Index()
            .Where(block => block.Item.Groups[1].Value == language && block.Item.Groups[2].Value.Split(' ')[0] is not ("dotnet" or "pip")))
        {
            Ran ran = await RunAsync(
                folder, program, language == "r" ? [folder.Write("snippet.R", block.Groups[2].Value)] : [flag, block.Groups[2].Value]);
            if (blocks.ElementAtOrDefault(i + 1) is not { Groups: [_, { Value: "text" }, var shown] }) continue;
            Assert.All(shown.Value.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.Contains(line, ran.Out.Split('\n')));
            compared++;
        }
        Assert.NotEqual(0, compared);
    }

    [Fact]
    public async Task The_readme_s_first_command_trains_and_prints_a_plan()
    {
        const string Prefix = "dotnet run --project src/Cli -- ";
        string[] arguments = File.ReadLines(Path.Combine(Repository.Root, "README.md"))
            .Single(line => line.StartsWith(Prefix, StringComparison.Ordinal))[Prefix.Length..].Split(' ');
        using var folder = new ScratchFolder();
        Ran ran = await RunAsync(folder, Tool.Path,
            [.. arguments.Select(argument => argument.StartsWith("examples/", StringComparison.Ordinal)
                ? Path.Combine(Repository.Root, argument)
                : argument)]);
        Assert.Contains("Step 1, in A6: switch GATA1 off, CEBPA on, GFI1 on.", ran.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_link_and_source_file_that_the_manual_names_exists() => Assert.All(Pages, page =>
    {
        string text = File.ReadAllText(page);
        Assert.All(Link().Matches(text),
            link => Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)), link.Value));
        Assert.All(SourceFile().Matches(text),
            file => Assert.True(File.Exists(Path.Combine(Repository.Root, "src", file.Groups[1].Value)), file.Value));
    });

    [Fact]
    public async Task Bash_completes_commands_flags_and_choices()
    {
        using var folder = new ScratchFolder();
        const string Script = """
            source <(pbnstac completion bash)
            try() { COMP_LINE=$1; COMP_POINT=${#1}; read -ra COMP_WORDS <<< "$1"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _pbnstac; echo "${COMPREPLY[*]}"; }
            try 'pbnstac attr'; try 'pbnstac plan m.bnet --forb'; try 'pbnstac train m.bnet --preset p'
            """;
        Assert.Equal("attractors\n--forbid\npaper\n", (await RunAsync(folder, Repository.Program("bash"), "-c", Script)).Out);
    }

    private static async Task<Ran> RunAsync(ScratchFolder folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = folder.Root };
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        Ran ran = await Tool.RunAsync(start);
        Assert.True(ran.Code == 0, $"{arguments[^1]}\n{ran.Error}");
        return ran;
    }

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)")]
    private static partial Regex Link();

    [GeneratedRegex(@"`((?:Models|Dynamics|Control|Storage|Learner|Inference|Grains|Silo|Cli)/[\w/]+\.cs)`")]
    private static partial Regex SourceFile();
}
