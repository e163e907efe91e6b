using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Some genes with all that regulate them, as a network of their own. They move exactly as they do in the whole.</summary>
internal sealed class Subnetwork
{
    private readonly int[] kept;
    private readonly int[] numberOf;

    /// <param name="whole">The network.</param>
    /// <param name="cone">The genes to keep, which no other gene regulates, with all levels of each.</param>
    public Subnetwork(BooleanNetwork whole, NetworkState cone)
    {
        kept = cone.GenesOn();
        numberOf = [.. Enumerable.Repeat(-1, whole.Size)];
        foreach (var (number, gene) in kept.Index()) numberOf[gene] = number;
        Network = new BooleanNetwork([.. kept.Select(gene => Project(whole.Genes[gene]))], Project(whole.Held));
    }

    public BooleanNetwork Network { get; }

    /// <summary>The position here of a gene of the whole network, or -1.</summary>
    public int NumberOf(int gene) => numberOf[gene];

    /// <summary>The position in the whole network of a gene here.</summary>
    public int WholeNumberOf(int gene) => kept[gene];

    public NetworkState Project(NetworkState state) => NetworkState.Create(kept.Length, gene => state[kept[gene]]);

    public Pattern Project(Pattern pattern) => new(Project(pattern.Values), Project(pattern.Free));

    public T[] Project<T>(T[] byGene) => Array.ConvertAll(kept, gene => byGene[gene]);

    private Gene Project(Gene gene) => gene with { Rules = [.. gene.Rules.Select(rule => rule with { Function = Project(rule.Function) })] };

    // A rule may mention a gene that has no effect on it, and so was left out. Any value will do for that.
    private Expression Project(Expression function) =>
        new([.. function.Code.Select(op => op < 0 ? op : numberOf[op] >= 0 ? numberOf[op] : Expression.False)]);
}
