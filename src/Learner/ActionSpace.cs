using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Learner;

/// <summary>What a branch of the BDQ may choose: one of the problem's <see cref="Switches"/>, which names a gene and its value, or none.</summary>
internal sealed class ActionSpace(DecisionProcess mdp)
{
    private readonly Switches switches = mdp.Switches;
    private readonly BooleanNetwork network = mdp.Problem.Network;

    /// <summary>The last choice, which switches nothing.</summary>
    public int None => switches.Count;

    public int Count => None + 1;

    /// <summary>Whether two choices can be for one gene, and then cannot be made together.</summary>
    public bool HasRivals => !switches.AreIndependent;

    /// <summary>The Boolean gene whose value says what a switch does.</summary>
    public int GeneOf(int choice) => switches.GeneOf(choice);

    /// <summary>Rivals have the same owner.</summary>
    public int OwnerOf(int choice) => network.ComponentOf(GeneOf(choice)).Index;

    /// <summary>Whether the limits can allow a switch where its gene is on, off, or oscillating (null).</summary>
    /// <remarks>For Boolean genes this is exact. What it misses of a multi-valued gene's other levels, <see cref="Decode"/> drops.</remarks>
    public bool MayAllow(int choice, bool? value)
    {
        if (value is null && !switches.AreHolds) return false;
        int position = GeneOf(choice);
        Component gene = network.ComponentOf(position);
        if (choice == position) return switches.Allows(gene, network.LevelAfter(position, value != true));
        IEnumerable<int> levelsKept = value == true ? Enumerable.Range(1, gene.MaxLevel) : [0];
        return position == gene.First && levelsKept.Any(level => switches.Allows(gene, level));
    }

    /// <summary>The intervention that the branches' choices stand for. Of rivals, the lowest allowed one counts.</summary>
    public Intervention Decode(Pattern view, ReadOnlySpan<int> action)
    {
        Intervention chosen = Intervention.Of(action).Without(None);
        if (!HasRivals) return chosen;
        return new([.. chosen.Genes.Where(choice => switches.Allows(view, new Intervention([choice]))).DistinctBy(OwnerOf)]);
    }
}
