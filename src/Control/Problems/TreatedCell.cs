using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Gives one simulated cell treatments of any kind, and says in which attractor it ends. Not thread-safe.</summary>
internal sealed class TreatedCell(AttractorChecker checker, Trajectory cell, Rng rng)
{
    // The attractors of so many held networks are remembered. More save checks where the same holds come back, and cost memory.
    private const int MostCatalogs = 512;

    private readonly Dictionary<Pattern, AttractorCatalog> heldCatalogs = [];
    private readonly AttractorCatalog ownCatalog = new(checker, mostPseudoStates: 0);
    private readonly RandomMoments moments = new(cell, rng);

    /// <summary>Whether a hold has ended at a moment that had to be simulated.</summary>
    public bool HasReleasedInLargeOscillation { get; private set; }

    /// <summary>Starts a run.</summary>
    /// <param name="origin">Where.</param>
    /// <param name="held">What is already held for good.</param>
    public void Begin(Origin origin, Pattern? held = null)
    {
        if (held is null) cell.Release();
        else cell.Hold(held);
        if (origin.Attractor is { } attractor) moments.BeginIn(attractor);
        else cell.Load(rng.StartIn(origin.States, checker.Network.Source).Words);
    }

    /// <summary>The attractor in which the cell then is, at an arbitrary moment; null if it does not come to rest.</summary>
    public Attractor? Apply(Treatment treatment, Pattern? heldBefore)
    {
        cell.Load(treatment.AppliedTo(Pattern.Of(cell.State)).Values.Words);
        if (treatment.Kind == PerturbationKind.Temporary && !HoldAndRelease(treatment.Values)) return null;
        return Settle(treatment.HeldAfter(heldBefore));
    }

    /// <summary>Holds genes until the cell is at rest, and releases them at an arbitrary moment. False if it does not come to rest.</summary>
    public bool HoldAndRelease(Pattern values)
    {
        Attractor? whileHeld = Settle(values);
        cell.Release();
        HasReleasedInLargeOscillation |= whileHeld is { IsFixedPoint: false } && !RandomMoments.AreExactIn(whileHeld);
        return whileHeld is not null;
    }

    /// <summary>Lets the cell come to rest, with these genes held from now on.</summary>
    public Attractor? Settle(Pattern? held)
    {
        if (held is not null) cell.Hold(held);
        AttractorCatalog catalog = CatalogUnder(held);
        int rest = catalog.Settle(cell);
        if (rest == AttractorCatalog.Unsettled) return null;
        Attractor attractor = catalog.RestingStates[rest].Attractor;
        moments.WaitIn(attractor);
        return attractor;
    }

    private AttractorCatalog CatalogUnder(Pattern? held)
    {
        if (held is null) return ownCatalog;
        if (heldCatalogs.TryGetValue(held, out AttractorCatalog? known)) return known;
        if (heldCatalogs.Count == MostCatalogs) heldCatalogs.Clear();
        return heldCatalogs[held] = new AttractorCatalog(checker, mostPseudoStates: 0, held);
    }
}
