using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Looks for the way out of a long-lived transient.</summary>
/// <remarks>
/// An exit that needs a rare order of updates can take a fair simulation millions of steps. Holding back a changing
/// set of genes makes such orders common, and every move is still one that the network can make.
/// </remarks>
internal sealed class EscapeWalk(CompiledNetwork network, Trajectory cell, Rng rng)
{
    // One move in this many ignores the holding back: fewer keeps rare orders going for longer, more keeps the walk from circling.
    private const int MovesPerFairMove = 64;

    private readonly ulong[] slow = new ulong[network.WordCount];
    private readonly ulong[] eager = new ulong[network.WordCount];
    private Backtracer? backtracer;
    private List<int>? path;

    /// <summary>A new list, to which each gene is added as the walk changes it.</summary>
    public List<int> Record() => path = [];

    /// <param name="rounds">How many sets of slow genes to try.</param>
    /// <param name="jumps">The moves made with each.</param>
    /// <param name="toward">A subspace to head for, where the walk stops; null to wander.</param>
    public void Run(int rounds, int jumps, Pattern? toward = null)
    {
        backtracer ??= new Backtracer(network, cell, rng, Move);
        NetworkState? free = null;
        for (int round = 0; round < rounds; round++)
        {
            if (round > 0 && toward?.Values.Xor(cell.State).Without(toward.Free).GenesOn() is { Length: > 0 } wrong)
                backtracer.Change(rng.Pick(wrong), free ??= network.TrapSpaceAround(Pattern.Of(cell.State)).Free);
            for (int w = 0; w < slow.Length; w++) slow[w] = SlowGenes(round);
            for (int jump = 0; jump < jumps; jump++)
            {
                if (cell.IsFixed || toward?.Contains(cell.Words) == true) return;
                Move(Choose(toward));
            }
        }
    }

    private void Move(int gene)
    {
        cell.Flip(gene);
        path?.Add(gene);
    }

    /// <summary>In turn none, a half, a quarter and an eighth of the genes.</summary>
    private ulong SlowGenes(int round) => (round % 4) switch
    {
        0 => 0,
        1 => rng.Next(),
        2 => rng.Next() & rng.Next(),
        _ => rng.Next() & rng.Next() & rng.Next(),
    };

    private int Choose(Pattern? toward)
    {
        ReadOnlySpan<ulong> unstable = cell.Unstable;
        for (int w = 0; w < eager.Length; w++)
        {
            ulong arrived = toward is null ? 0 : ~toward.Free.Words[w] & ~(cell.Words[w] ^ toward.Values.Words[w]);
            eager[w] = unstable[w] & ~slow[w] & ~arrived;
        }
        ReadOnlySpan<ulong> choices = Bits.Count(eager) > 0 && rng.Below(MovesPerFairMove) > 0 ? eager : unstable;
        return Bits.Select(choices, rng.Below(Bits.Count(choices)));
    }
}
