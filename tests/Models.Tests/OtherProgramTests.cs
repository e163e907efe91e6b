using System.Diagnostics;
using System.Globalization;

namespace PbnStac.Models.Tests;

/// <summary>What is written must mean the same to the programs that it is written for.</summary>
public sealed class OtherProgramTests : IDisposable
{
    /// <summary>Prints each rule as file, gene's position, probability, parents and truth table.</summary>
    private const string PrintRules = """
        library(BoolNet)
        for (file in commandArgs(TRUE)) {
          net <- if (endsWith(file, ".sbml")) loadSBML(file) else loadNetwork(file)
          for (g in seq_along(net$genes)) {
            rules <- if (inherits(net, "ProbabilisticBooleanNetwork")) net$interactions[[g]] else list(c(net$interactions[[g]], probability = 1))
            for (rule in rules) cat(file, g - 1, rule$probability, paste(rule$input - 1, collapse = " "), paste0(paste(rule$func, collapse = ""), "\n"), sep = "\t")
          }
        }
        """;

    private const string PrintFaults = """
        import libsbml, sys
        for file in sys.argv[1:]:
            document = libsbml.readSBMLFromFile(file)
            document.checkConsistency()
            print(document.getModel().getPlugin("qual").getNumTransitions(), document.getErrorLog().toString().replace("\n", " "))
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(".bnet", false)]
    [InlineData(".bnet", true)]
    [InlineData(".sbml", false)]
    public async Task BoolNet_reads_the_same_rules(string extension, bool probabilistic)
    {
        string r = Repository.Program("Rscript");
        Repository.Require((await Run(r, ["-e", "library(BoolNet); library(XML)"])).ExitCode == 0, "the R packages BoolNet and XML");
        Dictionary<string, BooleanNetwork> written =
            Write(Enumerable.Range(0, 40).Select(seed => RandomNetworks.Create(seed, probabilistic)), extension);

        ILookup<string, string[]> read = (await Output(r, [folder.Write("rules.R", PrintRules), .. written.Keys])).Select(line => line.Split('\t'))
            .ToLookup(cells => cells[0]);
        foreach ((string file, BooleanNetwork network) in written)
        {
            (int Gene, Rule Rule)[] rules = [.. Enumerable.Range(0, network.Size).SelectMany(network.Rules, (g, rule) => (g, rule))];
            Assert.Equal(rules.Select(rule => $"{rule.Gene}"), read[file].Select(cells => cells[1]));
            foreach (((_, Rule rule), string[] cells) in rules.Zip(read[file]))
            {
                Assert.Equal(rule.Probability, double.Parse(cells[2], CultureInfo.InvariantCulture), 1e-6);
                int[] parents = [.. cells[3].Split(' ').Select(int.Parse).Where(parent => parent >= 0)];
                for (int bits = 0; bits < 1 << network.Size; bits++)
                {
                    NetworkState state = NetworkState.Create(network.Size, g => (bits >> g & 1) == 1);
                    Assert.Equal(
                        rule.Function.Evaluate(state), cells[4][parents.Aggregate(0, (row, parent) => 2 * row + (state[parent] ? 1 : 0))] == '1');
                }
            }
        }
    }

    [Fact]
    public async Task LibSbml_finds_no_fault()
    {
        // Debian installs libSBML for its own Python, which need not be the first on PATH.
        string python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Repository.Program("python3");
        Repository.Require((await Run(python, ["-c", "import libsbml"])).ExitCode == 0, "libSBML for Python");
        var labelled = new LoadedModel(new BooleanNetwork([new Gene("s1", [], "<NF-κB & \"co\">\u0001")]), "test", []);
        Dictionary<string, BooleanNetwork> written = Write(
            [labelled, ModelFile.Load(Repository.Example("myeloid.bnet")),
                .. Enumerable.Range(0, 40).Select(seed => RandomNetworks.Create(seed, probabilistic: false)),
                .. Enumerable.Range(0, 10).Select(seed => ModelFile.Parse(PbnStac.Tests.Reference.LevelNetwork.Random(seed, 4).Sbml()))], ".sbml");

        int Transitions(BooleanNetwork network) => network.Components.Length - network.MultiValued.Count(gene => network.IsInput(gene.First));
        Assert.Equal(written.Values.Select(network => $"{Transitions(network)} "), await Output(python, ["-c", PrintFaults, .. written.Keys]));
    }

    private Dictionary<string, BooleanNetwork> Write(IEnumerable<LoadedModel> models, string extension)
    {
        var written = new Dictionary<string, BooleanNetwork>();
        foreach (LoadedModel model in models)
        {
            string path = folder.PathOf(written.Count + extension);
            ModelFile.Save(model, path);
            written[path] = model.Network;
        }
        return written;
    }

    private static async Task<string[]> Output(string program, string[] arguments)
    {
        (int exitCode, string output, string errors) = await Run(program, arguments);
        Assert.True(exitCode == 0, errors);
        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private static async Task<(int ExitCode, string Output, string Errors)> Run(string program, string[] arguments)
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        using Process process =
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        string[] streams =
            await Task.WhenAll(process.StandardOutput.ReadToEndAsync(cancellation), process.StandardError.ReadToEndAsync(cancellation));
        await process.WaitForExitAsync(cancellation);
        return (process.ExitCode, streams[0], streams[1]);
    }
}
