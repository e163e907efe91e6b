using System.Collections.Immutable;
using PbnStac.Control.Holds;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>What a screen asks, with its names resolved: which cells, which sets, and what counts as doing well.</summary>
internal sealed class ScreenQuestion
{
    // The readout that ranks the sets, or -1 for the share of successes; and whether more or less of it is better.
    private readonly int ranked;
    private readonly int sign;

    /// <param name="holds">The network, the sources and the target.</param>
    /// <param name="source">The sources, for people.</param>
    /// <param name="groups">The initial states of the model's file, if the cells start in those.</param>
    /// <param name="options">Their limits have a cost for each Boolean gene.</param>
    /// <param name="stop">Ends the drawing of moments from large oscillations.</param>
    public ScreenQuestion(HoldQuestion holds, string source, ImmutableArray<StartGroup> groups, ScreenOptions options, CancellationToken stop)
    {
        Holds = holds;
        Source = source;
        Options = options;
        string? rankedBy = (options.Minimize ?? options.Maximize)?.Trim();
        IEnumerable<string> names = options.Readouts.Select(name => name.Trim()).Concat(rankedBy is null ? [] : [rankedBy]);
        Readouts = [.. names.Distinct().Select(name => Readout.Parse(name, Network))];
        ranked = Array.FindIndex(Readouts, readout => readout.Name == rankedBy);
        sign = options.Minimize is null ? 1 : -1;

        var relevant = new Subnetwork(Network, holds.ConeOfInfluence([.. holds.Markers, .. Readouts.SelectMany(readout => readout.Genes)]));
        Sets = new ScreenSets(Network, options.Limits, relevant);
        IEnumerable<Population> starts = groups.IsEmpty
            ? Population.Of(holds.Sources, Network, new Rng(options.Seed), stop)
            : [new Population(Network.Held, groups)];
        Setup = new ScreenSetup(relevant.Network, relevant.Project(holds.Target), holds.Kind, [.. starts.Select(start => start.On(relevant))],
            [.. Readouts.Select(readout => relevant.Project(readout.Weights))]);
    }

    public HoldQuestion Holds { get; }

    public BooleanNetwork Network => Holds.Network.Source;

    public string Source { get; }

    public ScreenOptions Options { get; }

    public Readout[] Readouts { get; }

    /// <summary>The position in <see cref="Readouts"/> of the one that ranks the sets; null where the share of successes does.</summary>
    public int? RankedReadout => ranked < 0 ? null : ranked;

    public ScreenSets Sets { get; }

    public ScreenSetup Setup { get; }

    /// <summary>How well a set did: the higher, the better.</summary>
    public Mean ScoreOf(FateTally tally) => ranked < 0
        ? new(tally.Share, Math.Sqrt(tally.Share * (1 - tally.Share) / tally.Cells))
        : new(sign * tally.Mean(ranked), tally.Error(ranked));
}
