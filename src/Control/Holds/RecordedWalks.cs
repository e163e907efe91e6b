using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>One way that a cell can go. It says what is possible, not what is likely.</summary>
/// <param name="Held">The genes that were held.</param>
/// <param name="Path">The genes that changed, in order.</param>
/// <param name="End">The last state.</param>
/// <param name="TrapSpace">The smallest trap space of the held network around that.</param>
internal sealed record Walk(Pattern Held, List<int> Path, NetworkState End, Pattern TrapSpace)
{
    /// <summary>The reason why some genes keep the values that they have in <see cref="TrapSpace"/>.</summary>
    public Implicant Keeping(CompiledNetwork network, IEnumerable<int> genes) => new Implicant(network, End, genes).Close(TrapSpace, Held);
}

/// <summary>Makes walks with held genes. Not thread-safe.</summary>
internal sealed class RecordedWalks
{
    // Longer rounds settle more cells at the first try, and make the reasons drawn from their paths longer and so narrower.
    private const int JumpsPerGene = 3, LeastJumps = 8;

    private readonly CompiledNetwork network;
    private readonly Trajectory cell;
    private readonly EscapeWalk walk;
    private Pattern? held;

    public RecordedWalks(CompiledNetwork network, Rng rng)
    {
        this.network = network;
        cell = new Trajectory(network, rng);
        walk = new EscapeWalk(network, cell, rng);
    }

    /// <summary>Walks until some rounds in a row have not led into a smaller trap space.</summary>
    public Walk Settle(NetworkState start, Pattern holds, int rounds = 1)
    {
        List<int> path = Begin(start, holds);
        Pattern before, trapSpace = TrapSpace();
        do
        {
            before = trapSpace;
            walk.Run(rounds, JumpsIn(trapSpace));
            trapSpace = TrapSpace();
        }
        while (!trapSpace.IsState && trapSpace != before);
        return new(holds, path, cell.State, trapSpace);
    }

    /// <summary>Carries a walk on.</summary>
    public Walk Extend(Walk first, int rounds)
    {
        Walk second = Settle(first.End, first.Held, rounds);
        return second with { Path = [.. first.Path, .. second.Path] };
    }

    /// <summary>A subspace around the start, of which every state can give a gene a value; null if no way there was found.</summary>
    public Implicant? Reach(NetworkState start, Pattern holds, int gene, bool on, int rounds)
    {
        List<int> path = Begin(start, holds);
        walk.Run(rounds, JumpsIn(TrapSpace()), toward: new Pattern(start, network.AllGenes).With(gene, on));
        return cell.State[gene] == on ? new Implicant(network, cell.State, [gene]).Regress(path) : null;
    }

    private static int JumpsIn(Pattern space) => LeastJumps + JumpsPerGene * space.Free.CountOn();

    private List<int> Begin(NetworkState start, Pattern holds)
    {
        if (!ReferenceEquals(holds, held)) cell.Hold(held = holds);
        cell.Load(start.With(holds).Words);
        return walk.Record();
    }

    private Pattern TrapSpace() => network.TrapSpaceAround(Pattern.Of(cell.State), held);
}
