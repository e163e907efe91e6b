using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>What the numbers in an <see cref="Intervention"/> mean, and which of them the limits allow.</summary>
/// <remarks>
/// Switch g gives gene g the value that it does not have. Where genes are held there are as many again: switch n + g holds gene g at the value that
/// it has. A gene that oscillates counts as off here, so that either value can be named.
/// </remarks>
internal sealed class Switches
{
    private readonly BooleanNetwork network;
    private readonly Limits limits;

    public Switches(Problem problem)
    {
        network = problem.Network;
        limits = problem.Limits;
        int[] forbidden = [.. network.WithAllLevels(limits.Forbidden.Select(gene => gene.Index).Concat(network.Held.HeldGenes()))];
        Flippable = network.Held.Free.Without(NetworkState.Zero(network.Size).Flip(forbidden));
    }

    /// <summary>The genes that the limits leave, whatever the state.</summary>
    public NetworkState Flippable { get; }

    public bool AreHolds => limits.Perturbation != PerturbationKind.Instant;

    /// <summary>The switches are numbered below this.</summary>
    public int Count => AreHolds ? 2 * network.Size : network.Size;

    /// <summary>Whether any switches that <see cref="In"/> gives may be made together.</summary>
    public bool AreIndependent => !AreHolds && !network.IsMultiValued;

    public int GeneOf(int number) => number < network.Size ? number : number - network.Size;

    /// <summary>The allowed switches, rising.</summary>
    /// <param name="view">The cell's state, or the pattern of its oscillation.</param>
    /// <param name="among">The genes to consider; null for all.</param>
    public int[] In(Pattern view, NetworkState? among = null)
    {
        int[] genes = (among is null ? Flippable : Flippable.And(among)).GenesOn();
        IEnumerable<int> numbers = AreHolds ? genes.Concat(genes.Select(gene => network.Size + gene)) : genes;
        return [.. numbers.Where(number => Allows(view, number))];
    }

    public bool Allows(Pattern view, Intervention flips)
    {
        if (flips.Genes.Length == 0 || flips.Genes.Length > limits.MaxFlips) return false;
        view = flips.ViewAt(view);
        foreach (int number in flips.Genes)
            if (!Allows(view, number)) return false;
        return AreIndependent || network.ComponentsOf(flips.Genes.Select(GeneOf)).Count() == flips.Genes.Length;
    }

    /// <summary>Whether a gene may be given a level.</summary>
    public bool Allows(Component gene, int level)
    {
        if (!Flippable[gene.First]) return false;
        (int low, int high) = limits.OnlyValues is { } only ? gene.RangeIn(only) : (0, gene.MaxLevel);
        return level >= low && level <= high;
    }

    public Treatment TreatmentOf(Pattern view, Intervention flips) =>
        TreatmentOf(flips.Genes.Select(number => SettingOf(flips.ViewAt(view), number)));

    public Treatment TreatmentOf(IEnumerable<(Component Gene, int Level)> settings)
    {
        List<int> named = [], on = [];
        foreach (var (gene, isOn) in settings.SelectMany(setting => setting.Gene.At(setting.Level)))
        {
            named.Add(gene);
            if (isOn) on.Add(gene);
        }
        var none = NetworkState.Zero(network.Size);
        return new(limits.Perturbation, new Pattern(none.Flip([.. on]), CompiledNetwork.Of(network).AllGenes.Flip([.. named])));
    }

    /// <summary>The switches as a protocol shows them.</summary>
    public IEnumerable<Flip> Describe(Pattern view, Intervention flips) => AreHolds
        ? Describe(TreatmentOf(view, flips))
        : flips.Genes.Select(gene => new Flip(new GeneId(gene), !flips.ViewAt(view).Values[gene]));

    public IEnumerable<Flip> Describe(Treatment treatment)
    {
        foreach (Component gene in network.ComponentsOf(treatment.Values.HeldGenes()))
        {
            int level = gene.LevelIn(treatment.Values.Values);
            yield return new Flip(new GeneId(gene.First + Math.Max(0, level - 1)), level > 0);
        }
    }

    /// <summary>The states of a small oscillation that a flip may wait for. A hold never waits.</summary>
    public NetworkState[] MomentsOf(Attractor attractor)
    {
        const int Most = AttractorCatalog.MostPseudoStates;
        if (AreHolds || attractor.IsFixedPoint) return [];
        NetworkState[] states = [.. attractor.Size <= Most ? attractor.States : attractor.PseudoAttractor];
        return states.Length <= Most ? states : [];
    }

    /// <summary>The gene that a switch names, and the level that it gives it.</summary>
    public (Component Gene, int Level) SettingOf(Pattern view, int number)
    {
        Component gene = network.ComponentOf(GeneOf(number));
        return (gene, number < network.Size ? network.LevelAfter(number, !view.Values[number]) : gene.LevelIn(view.Values));
    }

    private bool Allows(Pattern view, int number)
    {
        if (number >= Count || !Flippable[GeneOf(number)]) return false;
        if (AreIndependent && limits.OnlyValues is null) return !view.Free[number];

        // A flip needs to know the level that it meets, and each gene has one way of being kept where it is.
        (Component gene, int level) = SettingOf(view, number);
        bool isKnown = AreHolds || gene.Positions.All(position => !view.Free[position]);
        return isKnown && (number < network.Size || GeneOf(number) == gene.First) && Allows(gene, level);
    }
}
