using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Learner.Sampled;

/// <summary>What a pair of a state and a target may be used for. It follows from the pair alone, so no list is kept.</summary>
internal enum PairUse { Test, Validation, Training }

/// <summary>Draws pairs of attractors as the ends of random starts, so that each comes up as often as its basin is large.</summary>
internal sealed class PairSampler(Problem core, ulong seed, CancellationToken stop = default)
{
    // One pair in so many is kept for the test, and one for validation. Fewer leave more pairs to test on, and fewer to learn from.
    private const int Classes = 32;

    // The tries for one attractor or pair. Fewer give up sooner where nearly all are avoided, or alike.
    private const int MostDraws = 100;

    private readonly CellSimulator simulator = Seeded(core, seed, stop);

    public static PairUse UseOf(Pattern state, Pattern target)
    {
        ulong hash = 0;
        foreach (NetworkState part in new[] { state.Values, state.Free, target.Values, target.Free })
            foreach (ulong word in part.Words) hash = Rng.Mix(hash + word + 1);
        return (PairUse)Math.Min(hash % Classes, (ulong)PairUse.Training);
    }

    /// <summary>A pair to train on; null if none was found.</summary>
    public Pair? Draw()
    {
        for (int draw = 0; draw < MostDraws; draw++)
        {
            if (DrawAttractor() is not { } source || DrawAttractor() is not { } target) return null;
            if (IsFor(PairUse.Training, source, target)) return new Pair(source.Witness, Goal.Of(target));
        }
        return null;
    }

    /// <summary>Up to so many different pairs, none of which is ever an example in training.</summary>
    public Pair[] HeldOut(PairUse use, int count)
    {
        // Few pairs are of the class, so ends are drawn once and paired in many ways.
        Attractor[] ends = [.. Enumerable.Range(0, count).Select(_ => DrawAttractor()).TakeWhile(end => end is not null).OfType<Attractor>()];
        if (ends.Length == 0) return [];
        return [.. Enumerable.Range(0, MostDraws * count)
            .Select(_ => (Source: simulator.Rng.Pick(ends), Target: simulator.Rng.Pick(ends)))
            .Where(pair => IsFor(use, pair.Source, pair.Target))
            .Select(pair => new Pair(pair.Source.Witness, Goal.Of(pair.Target)))
            .Distinct()
            .Take(count)];
    }

    private static bool IsFor(PairUse use, Attractor source, Attractor target) =>
        source != target && UseOf(source.Pattern, target.Pattern) == use;

    private static CellSimulator Seeded(Problem core, ulong seed, CancellationToken stop)
    {
        var simulator = new CellSimulator(new DecisionProcess(core, stop));
        simulator.Reseed(seed);
        return simulator;
    }

    private Attractor? DrawAttractor()
    {
        DecisionProcess mdp = simulator.Mdp;
        for (int draw = 0; draw < MostDraws && !stop.IsCancellationRequested; draw++)
        {
            simulator.Cell.Load(simulator.Rng.StartIn(core.Network.Held, core.Network).Words);
            int rest = mdp.Catalog.Settle(simulator.Cell);
            if (rest != AttractorCatalog.Unsettled && !mdp.IsAvoided(mdp.RestingStates[rest].Attractor)) return mdp.RestingStates[rest].Attractor;
        }
        return null;
    }
}
