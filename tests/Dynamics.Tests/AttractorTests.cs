using PbnStac.Models;
using static PbnStac.Dynamics.Tests.Finder;

namespace PbnStac.Dynamics.Tests;

public sealed class AttractorTests
{
    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(0, 72)];

    [Theory, MemberData(nameof(Seeds))]
    public void Attractors_and_pseudo_attractors_equal_brute_force(int seed)
    {
        BooleanNetwork network = Networks.Of(Networks.Random(seed, 1 + seed / 2 % 12, probabilistic: seed % 2 == 1));
        AttractorList list = Find(network);
        AssertSame(new StateGraph(network), list);
        Assert.True(list is { IsComplete: true, HasAllFixedPoints: true, IsCutShort: false });
    }

    [Theory, MemberData(nameof(Seeds))]
    public void A_padded_network_has_the_same_attractors_by_the_way_for_large_models(int seed)
    {
        int genes = 4 + seed / 2 % 7, pads = seed % 3 == 0 ? 60 : 24;
        BooleanNetwork network = Networks.Of([.. Networks.Padding(pads), .. Networks.Random(1000 + seed, genes, probabilistic: seed % 2 == 1)]);
        AttractorList list = Find(network);
        AssertSame(new StateGraph(network, new string('0', pads) + new string('*', genes)), list);
        Assert.True(list is { HasAllFixedPoints: true, IsCutShort: false });
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Oscillations_too_large_to_enumerate_have_the_patterns_of_brute_force(int seed)
    {
        const int Copies = 8;
        int genes = 4 + seed / 2 % 6;
        string[] core = Networks.Random(2000 + seed, genes, probabilistic: seed % 2 == 1);
        var graph = new StateGraph(Networks.Of(core));
        AttractorList list = Find(Networks.Of([.. core, .. Networks.Echoes(Copies * genes, genes)]));
        Assert.Equal(
            Sorted(graph.Attractors.Select(states => string.Concat(Enumerable.Repeat(graph.PatternOf(states), 1 + Copies)))), list.Patterns());
        Assert.All(list.Attractors,
            entry => Assert.Contains(graph.Number(entry.Attractor.Witness.ToString()), graph.Attractors.SelectMany(states => states)));
    }

    [Theory]
    [InlineData(20_000)]
    [InlineData(600_000)]
    public void Basins_match_the_exact_shares(int starts)
    {
        BooleanNetwork network = Networks.Example("fate-switch.bnet");
        var graph = new StateGraph(network);
        var exact = graph.Attractors.Select(graph.PatternOf).Zip(graph.Ends([.. Enumerable.Repeat(1.0 / graph.Count, graph.Count)])).ToDictionary();
        AttractorList list = Find(network, Quick with { Starts = starts });
        Assert.Equal(starts, list.Starts);
        Assert.Equal(1, list.Attractors.Sum(entry => entry.Basin), 1e-9);

        // Very many starts are made in lanes, of which only whole batches are independent.
        Assert.All(list.Attractors, entry =>
            Frequencies.AssertNear(exact[entry.Attractor.Pattern.ToString()], entry.Basin, starts > 500_000 ? starts / 512 : starts, entry.Id));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void Held_genes_and_a_subspace_narrow_the_list_as_brute_force_says(int pads)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            BooleanNetwork network = Networks.Of([.. Networks.Random(3000 + seed, 7, seed % 2 == 1), .. Networks.Padding(pads)]);
            string values = (seed % 4 < 2 ? "1*****0" : "**0****") + new string('*', pads), space = "*******" + new string('0', pads);
            BooleanNetwork mutant = network.Hold(Pattern.Parse(values));
            AssertSame(new StateGraph(mutant, space), Find(mutant));
            var graph = new StateGraph(network, space);
            Assert.Equal(
                Sorted(graph.Attractors.Select(graph.PatternOf).Where(pattern => PlainKernel.Matches(values, pattern))),
                Find(network, Quick with { Within = Pattern.Parse(values) }).Patterns());
        }
    }

    [Theory]
    [InlineData(0, "g, g")]
    [InlineData(0, "g, !g")]
    [InlineData(30, "g, g")]
    [InlineData(30, "g, !g")]
    public void The_bound_bites_only_when_there_are_more_attractors(int pads, string last)
    {
        BooleanNetwork network = Networks.Of([.. Networks.Padding(pads), "a, a", "b, b", "c, c", last]);
        int all = last == "g, g" ? 16 : 8;
        AttractorList whole = Find(network, Quick with { MaxAttractors = all, Starts = 500 }),
            cut = Find(network, Quick with { MaxAttractors = all - 1, Starts = 500 });
        Assert.Equal((all, false), (whole.Attractors.Length, whole.IsCutShort));
        Assert.Equal((all - 1, true, false), (cut.Attractors.Length, cut.IsCutShort, cut.IsComplete));
        Assert.Equal(last != "g, g", cut.HasAllFixedPoints);
        Assert.Subset(whole.Patterns().ToHashSet(), cut.Patterns().ToHashSet());
    }

    [Fact]
    public void A_search_that_is_stopped_claims_nothing()
    {
        AttractorList list = AttractorFinder.Find(Networks.Example("myeloid.bnet"), Quick, new CancellationToken(canceled: true));
        Assert.True(list is { IsComplete: false, HasAllFixedPoints: false, IsCutShort: true });
    }

    [Fact]
    public void Ids_depend_on_neither_the_seed_nor_the_threads()
    {
        // The oscillations of the first lie in no minimal trap space, so only random starts find them.
        string[] inputs = [.. Enumerable.Range(0, 8).Select(i => $"in{i}, in{i}")];
        BooleanNetwork[] networks =
        [
            Networks.Of([.. Networks.FromPaths(Networks.Closed(Networks.Cycle), Networks.OtherCycle), .. Networks.Padding(20),
                .. inputs.Select((rule, i) => i < 3 ? $"{rule} & in{i + 1}" : rule)]),
            Networks.Of([.. Networks.FromPaths(Networks.Closed(Networks.Cycle), Networks.Closed(Networks.OtherCycle)),
                .. Networks.Echoes(24, 4), .. inputs.Take(2)]),
            Networks.Example("myeloid.bnet"),
        ];
        Assert.All(networks, network =>
        {
            string[] Ids(ulong seed, int threads) =>
                [.. Find(network, new AttractorOptions { Seed = seed, Threads = threads, Starts = 2000 }).Attractors.Select(entry =>
                    $"{entry.Id} {entry.Attractor.Key}")];
            string[] first = Ids(1, 1);
            Assert.Equal(first, Ids(2, 2));
            Assert.Equal(first, Ids(3, 5));
        });
    }

    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    public void The_pseudo_attractor_is_right_where_the_chain_mixes_very_slowly(int fast)
    {
        // The slow gene is on for 3/5 of the time, whatever the fast ones do.
        string[] slow = ["s, s, 0.9999995", "s, 1, 0.0000003", "s, 0, 0.0000002"];
        Attractor only = Assert.Single(Find(Networks.Of([.. slow, .. Enumerable.Range(0, fast).Select(i => $"x{i}, !x{i}")])).Attractors).Attractor;
        Assert.Equal(2 << fast, only.Size);
        Assert.Equal(only.States.Where(state => state[0]), only.PseudoAttractor);
        Assert.All(only.Stationary!.Index(), share => Assert.Equal((only.StateAt(share.Index)[0] ? 0.6 : 0.4) / (1 << fast), share.Item, 1e-9));
    }

    private static void AssertSame(StateGraph graph, AttractorList list)
    {
        Assert.Equal(
            Sorted(graph.Attractors.Select(states =>
                $"{graph.PatternOf(states)}: {Joined(states.Select(graph.Text))}; "
                    + $"pseudo {Joined(graph.PseudoAttractor(states).Select(graph.Text))}")),
            Sorted(list.Attractors.Select(entry =>
                $"{entry.Attractor.Pattern}: {Joined(entry.Attractor.States)}; pseudo {Joined(entry.Attractor.PseudoAttractor)}")));
        Assert.Equal(list.Attractors.Select((_, i) => $"A{i + 1}"), list.Attractors.Select(entry => entry.Id));
    }
}
