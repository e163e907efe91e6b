using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Search.Beam;

/// <summary>Draws interventions as unions of small parts.</summary>
/// <param name="rng">The random numbers.</param>
/// <param name="maxFlips">The largest intervention.</param>
/// <param name="pools">Lists of parts, the likeliest to help first. None is empty.</param>
internal sealed class CandidateSampler(Rng rng, int maxFlips, List<Intervention>[] pools)
{
    // The chance of passing over a pool for the next. Higher values trust the heuristic less.
    private const double ChanceOfLaterPool = 0.55;

    // The chance of leaving an intervention smaller than it could be.
    private const double ChanceOfStopping = 0.08;

    public Intervention Fresh() => Filled(Part());

    /// <summary>A good intervention with one or two of its flips replaced.</summary>
    public Intervention Mutated(Intervention parent)
    {
        int drops = rng.Below(2) + (parent.Genes.Length == maxFlips ? 1 : 0);
        for (; drops > 0 && parent.Genes.Length > 1; drops--) parent = parent.Without(rng.Pick(parent.Genes));
        return Filled(parent);
    }

    private Intervention Filled(Intervention flips)
    {
        for (int tries = 0; tries < 2 * maxFlips && flips.Genes.Length < maxFlips && rng.Unit() > ChanceOfStopping; tries++)
        {
            var larger = Intervention.Of([.. flips.Genes, .. Part().Genes]);
            if (larger.Genes.Length <= maxFlips) flips = larger;
        }
        return flips;
    }

    private Intervention Part()
    {
        int pool = 0;
        while (pool + 1 < pools.Length && rng.Unit() < ChanceOfLaterPool) pool++;
        return rng.Pick(pools[pool]);
    }
}
