using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>One simulator's share of letting random states come to rest.</summary>
internal sealed class RandomStarts
{
    // The changes of state after which a run is taken to oscillate, where only fixed points count. Fewer loses slow runs from the basins.
    private const int PatienceBase = 2000, PatiencePerGene = 20;

    private readonly Rng rng = new(0);
    private readonly BooleanNetwork source;
    private readonly AttractorCatalog catalog;
    private readonly Trajectory cell;
    private readonly Lazy<Lanes> lanes;

    public RandomStarts(CompiledNetwork network)
    {
        source = network.Source;
        catalog = new AttractorCatalog(new AttractorChecker(network), mostPseudoStates: 0);
        cell = new Trajectory(network, rng);
        lanes = new(() => new Lanes(network, rng));
    }

    /// <summary>Whether runs that oscillate are simply dropped, which saves checking oscillations that nobody will list.</summary>
    public bool WantsFixedPointsOnly { get; set; }

    /// <summary>How many starts ended in each attractor. Each start is independent of the others.</summary>
    public List<(Attractor Attractor, long Starts)> OneByOne(Pattern space, int starts, ulong seed, CancellationToken stop, out long made)
    {
        rng.Reseed(seed);
        var counts = new List<long>();
        for (made = 0; made < starts && !stop.IsCancellationRequested; made++)
        {
            cell.Load(rng.StartIn(space, source).Words);
            if (!WantsFixedPointsOnly || cell.Run(PatienceBase + PatiencePerGene * space.Length)) Count(counts, [catalog.Settle(cell)]);
        }
        return Summary(counts);
    }

    /// <summary>The same by the bit-sliced kernel: unbiased, but the starts of a batch share their order of updates.</summary>
    public List<(Attractor Attractor, long Starts)> InLanes(Pattern space, int starts, ulong seed, CancellationToken stop, out long made)
    {
        rng.Reseed(seed);
        var counts = new List<long>();
        Lanes batch = lanes.Value;
        Span<int> rests = stackalloc int[Lanes.Count];
        for (made = 0; made < starts && !stop.IsCancellationRequested;)
        {
            batch.Randomise(space);
            batch.Settle();
            batch.ReadStates();
            Span<int> ends = rests[..(int)Math.Min(Lanes.Count, starts - made)];
            catalog.Finish(batch, ends, cell);
            Count(counts, ends);
            made += ends.Length;
        }
        return Summary(counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(List<long> counts, ReadOnlySpan<int> rests)
    {
        while (counts.Count < catalog.RestingStates.Count) counts.Add(0);
        Span<long> byRest = CollectionsMarshal.AsSpan(counts);
        foreach (int rest in rests)
            if (rest != AttractorCatalog.Unsettled) byRest[rest]++;
    }

    private List<(Attractor, long)> Summary(List<long> counts) =>
        [.. counts.Index().Where(rest => rest.Item > 0).Select(rest => (catalog.RestingStates[rest.Index].Attractor, rest.Item))];
}
