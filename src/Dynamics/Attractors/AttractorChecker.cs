using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Decides what simulation and PASIP propose: follows a candidate state to an attractor, which is exact within the budget.</summary>
/// <remarks>Not thread-safe. Where the candidate is transient, which attractor comes back says nothing about probabilities.</remarks>
internal sealed class AttractorChecker
{
    // The rounds of each walk. More finds rarer exits without a proof; the long ones are made only at the first meeting with an oscillation.
    private const int JumpsPerGene = 8, WanderRounds = 4, BriefRounds = 16;
    private const int RoundsTowardTrapSpace = 400, RoundsInSearchOfExit = 2000, RoundsTowardRival = 4000;

    // The random states from which small attractors are sought beside an estimated one; fewer once a model has shown many of those.
    private const int Probes = 3, ThoroughProbes = 16, MostProbedThoroughly = 8;

    private readonly Rng rng = new(0);
    private readonly Trajectory cell;
    private readonly EscapeWalk walk;
    private readonly CancellationToken stop;

    // Many attractors differ only in steady genes that do not touch the oscillation, so results are kept by the reduced rules.
    private readonly Dictionary<string, ModuleSolver> solvers = [];
    private Pattern? held;
    private int probed;

    /// <param name="network">The network.</param>
    /// <param name="stop">Cuts proofs short, so that large oscillations come back estimated.</param>
    public AttractorChecker(CompiledNetwork network, CancellationToken stop = default)
    {
        Network = network;
        this.stop = stop;
        cell = new Trajectory(network, rng);
        walk = new EscapeWalk(network, cell, rng);
    }

    public CompiledNetwork Network { get; }

    /// <summary>An attractor that the candidate can reach: its own, if it is in one.</summary>
    /// <param name="candidate">Any state.</param>
    /// <param name="held">Genes that are given these values and keep them; the attractor is then one of the held network.</param>
    public Attractor Follow(NetworkState candidate, Pattern? held = null)
    {
        this.held = held;
        cell.Release();
        cell.Load(Network.Source.CloseGaps(candidate).Words);
        if (held is not null) cell.Hold(held);
        rng.Reseed(candidate.Words.ToArray().Aggregate(0UL, (hash, word) => Rng.Mix(hash ^ word)));
        while (!cell.IsFixed)
        {
            Pattern space = TrapSpace();
            walk.Run(WanderRounds, JumpsIn(space));
            if (!HasLeft(space) && AttractorIn(new ReducedNetwork(Network, space)) is { } attractor) return attractor;
        }
        return Attractor.FixedPoint(cell.State);
    }

    private static int JumpsIn(Pattern space) => JumpsPerGene * space.Free.CountOn();

    private Pattern TrapSpace() => Network.TrapSpaceAround(Pattern.Of(cell.State), held);

    private bool HasLeft(Pattern space) => TrapSpace() != space;

    /// <summary>Cheapest method first. Null when the cell gets into a smaller trap space, where all is easier.</summary>
    private Attractor? AttractorIn(ReducedNetwork reduced)
    {
        List<ModuleSolver> open = [.. reduced.IndependentParts().Select(part => SolverFor(reduced, part))];
        List<LocalAttractor> solved = [];
        bool SolvesAll(Func<ModuleSolver, LocalAttractor?> method)
        {
            foreach (ModuleSolver part in open.ToArray())
            {
                if (method(part) is not { } found) continue;
                solved.Add(found);
                open.Remove(part);
            }
            return open.Count == 0;
        }

        if (SolvesAll(part => part.SolveIfSmall(reduced, cell))) return Attractor.Exact(reduced.Space, solved);
        bool isMinimal = HeadForSmallerTrapSpace(reduced, open);
        if (HasLeft(reduced.Space)) return null;
        if (SolvesAll(part => part.Solve(reduced, cell, stop))) return Attractor.Exact(reduced.Space, solved);
        return Estimate(reduced, open, solved, isMinimal);
    }

    /// <summary>Walks toward each smaller trap space that the solver finds. True when there is proved to be none.</summary>
    private bool HeadForSmallerTrapSpace(ReducedNetwork reduced, List<ModuleSolver> parts)
    {
        bool isMinimal = true;
        foreach (ModuleSolver part in parts)
        {
            foreach (int[] module in Modules.Of(reduced, part.Genes))
            {
                if (HasLeft(reduced.Space)) return false;
                (Pattern? inner, bool isProved) = SolverFor(reduced, module).InnerTrapSpace(reduced);
                isMinimal &= inner is null && isProved;
                if (inner is not null) walk.Run(part.IsEstimated ? BriefRounds : RoundsTowardTrapSpace, JumpsIn(reduced.Space), toward: inner);
            }
        }
        return isMinimal;
    }

    /// <summary>The best description of an oscillation that is too large to prove, or null when the cell finds a way out of it.</summary>
    private Attractor? Estimate(ReducedNetwork reduced, List<ModuleSolver> large, List<LocalAttractor> solved, bool isMinimal)
    {
        Pattern space = reduced.Space;
        if (!isMinimal) walk.Run(large.TrueForAll(part => part.IsEstimated) ? BriefRounds : RoundsInSearchOfExit, JumpsIn(space));
        if (HasLeft(space)) return null;
        solved.AddRange(large.SelectMany(part => SolveSourceModules(reduced, part)));
        if (HasLeft(space)) return null;

        NetworkState witness = cell.State;
        var estimate = Attractor.Estimated(space, witness, solved, sharesPattern: false);
        bool sharesPattern = !isMinimal && large.Exists(part => HasInnerTrapSpaceIn(estimate.Pattern, reduced, part));
        foreach (ModuleSolver part in large)
        {
            if (!part.IsEstimated) Probe(reduced, part, witness);
            part.IsEstimated = true;
            foreach (LocalAttractor rival in part.Attractors.Where(rival => estimate.Contains(rival.PutInto(witness))))
            {
                if (CanWalkTo(rival, part, witness, JumpsIn(space))) return null;
                sharesPattern = true;
            }
        }
        return sharesPattern ? Attractor.Estimated(space, witness, solved, sharesPattern) : estimate;
    }

    /// <summary>The attractors of a part's modules that nothing else drives. They tell apart attractors of one trap space.</summary>
    private IEnumerable<LocalAttractor> SolveSourceModules(ReducedNetwork reduced, ModuleSolver part)
    {
        foreach (int[] module in Modules.Of(reduced, part.Genes))
        {
            if (module.Length == part.Genes.Length || reduced.Upstream(module).Length > module.Length) continue;
            ModuleSolver source = SolverFor(reduced, module);
            if ((source.SolveIfSmall(reduced, cell) ?? source.Solve(reduced, cell, stop)) is { } found) yield return found;
        }
    }

    private bool HasInnerTrapSpaceIn(Pattern pattern, ReducedNetwork reduced, ModuleSolver part) => Modules.Of(reduced, part.Genes)
        .Select(module => SolverFor(reduced, module).InnerTrapSpace(reduced).Inner)
        .Any(inner => inner is not null && pattern.Intersect(inner) is not null);

    // A small attractor beside a large one in the same trap space would otherwise be taken for part of it.
    private void Probe(ReducedNetwork reduced, ModuleSolver part, NetworkState witness)
    {
        var around = new Pattern(witness, reduced.SpaceOf(part.Genes).Free);
        for (int left = probed++ < MostProbedThoroughly ? ThoroughProbes : Probes; left > 0; left--)
        {
            cell.Load(rng.StateIn(around).Words);
            cell.Run(WanderRounds * JumpsIn(reduced.Space));
            part.Enumerate(reduced, cell, Network.Thresholds.MostStatesEnumerated);
        }
    }

    // A single failure lists a transient, so the first attempt is a thorough one.
    private bool CanWalkTo(LocalAttractor rival, ModuleSolver part, NetworkState witness, int jumps)
    {
        cell.Load(witness.Words);
        var goal = new Pattern(rival.First, Pattern.Any(Network.Size).Free.Without(rival.Genes));
        walk.Run(part.OutOfReach.Contains(rival) ? BriefRounds : RoundsTowardRival, jumps, toward: goal);
        if (rival.States.Contains(cell.Words)) return true;
        part.OutOfReach.Add(rival);
        return false;
    }

    private ModuleSolver SolverFor(ReducedNetwork reduced, int[] genes)
    {
        string signature = reduced.SignatureOf(genes);
        return solvers.TryGetValue(signature, out ModuleSolver? known) ? known : solvers[signature] = new ModuleSolver(genes, signature);
    }
}
