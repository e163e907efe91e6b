using PbnStac.Models;
using static PbnStac.Dynamics.Tests.Finder;

namespace PbnStac.Dynamics.Tests;

public sealed class PublishedAttractorTests
{
    [Fact]
    public void The_myeloid_network_has_six_fixed_points() =>
        Assert.Equal(Enumerable.Repeat(true, 6), Find(Networks.Example("myeloid.bnet")).Attractors.Select(entry => entry.Attractor.IsFixedPoint));

    [Fact]
    public void The_papers_models_have_their_fixed_points_and_nothing_else() => Assert.All(Repository.SharedTable("models/paper/expected.tsv"), row =>
    {
        BooleanNetwork network = Load("paper/" + row["file"]);
        AttractorList list = Find(network, Quick with { Starts = 2000 });
        Assert.Equal(row["fixed_points"], $"{list.Patterns().Distinct().Count()}");
        Assert.All(list.Patterns(), state => Assert.Equal(0, PlainKernel.FlipChances(network, state).Sum()));
    });

    [Fact]
    public void The_papers_running_example_has_three_fixed_points_and_an_oscillation() =>
        Assert.Equal(["0000", "0001", "0101", "1000 1010"],
            Find(Load("paper/example4.bnet")).Attractors.Select(entry => Joined(entry.Attractor.States)));

    [Fact]
    public void Every_sample_of_a_format_has_its_fixed_points() =>
        Assert.All(Repository.SharedTable("models/formats/index.tsv").Where(row => row["expect"] == "ok"), row =>
        {
            var (states, isComplete) = FixedPoints(Load("formats/" + row["file"]), 3000);
            Assert.Equal(row["fixed_points"], isComplete ? $"{states.Distinct().Count()}" : "");
        });

    [Fact]
    public void Published_models_of_up_to_18_genes_have_their_attractors() =>
        Assert.All(Repository.SharedTable("models/bbm/expected.tsv").Where(row => row["attractors"].Length > 0
            && Load("bbm/" + row["file"]).Size <= 18), row =>
            {
                BooleanNetwork network = Load("bbm/" + row["file"]);
                AttractorList list = Find(network);
                Assert.Equal((row["attractors"], row["fixed_points"], true),
                    ($"{list.Attractors.Length}", $"{list.Attractors.Count(entry => entry.Attractor.IsFixedPoint)}", list.IsComplete));

                // With padding they go the way of large models, which must lose nothing and add nothing.
                string padded = File.ReadAllText(Repository.Shared("models/bbm/" + row["file"])) + "\n" + string.Join('\n', Networks.Padding(24));
                BooleanNetwork large = ModelFile.Parse(padded).Network;
                Assert.Equal(ByName(network, list), ByName(large, Find(large), network));
            });

    [Fact]
    public void A_model_has_the_same_attractors_in_every_format() => Assert.All(Directory.GetFiles(Repository.Shared("models/bbm"), "*.aeon"), aeon =>
    {
        BooleanNetwork reference = ModelFile.Load(Path.ChangeExtension(aeon, ".bnet")).Network;
        if (reference.Size > 70) return;
        string[] Attractors(string extension)
        {
            BooleanNetwork network = ModelFile.Load(Path.ChangeExtension(aeon, extension)).Network;
            return ByName(network, Find(network.Hold(Pattern.Create(network.Size, g => network.IsInput(g) ? false : null))), reference);
        }
        string[] expected = Attractors(".bnet");
        Assert.NotEmpty(expected);
        Assert.All([".aeon", ".sbml", ".booleannet.txt"], extension => Assert.Equal(expected, Attractors(extension)));
    });

    private static BooleanNetwork Load(string file) => ModelFile.Load(Repository.Shared("models/" + file)).Network;

    private static (List<NetworkState>, bool) FixedPoints(BooleanNetwork network, int most) =>
        Solving.FixedPointSolver.List(CompiledNetwork.Of(network), network.Held, most, TestContext.Current.CancellationToken);

    /// <summary>The patterns, over the genes of <paramref name="order"/>.</summary>
    private static string[] ByName(BooleanNetwork network, AttractorList list, BooleanNetwork? order = null) =>
        Sorted(list.Patterns().Select(pattern => string.Concat((order ?? network).Genes.Select(gene => pattern[network.Find(gene.Name).Index]))));
}
