using PbnStac.Dynamics;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>The states in which a hold may begin: all those of a subspace, or any moment of an attractor.</summary>
/// <param name="States">The subspace, or the attractor's pattern.</param>
/// <param name="Attractor">Null for a subspace.</param>
internal sealed record CellSource(Pattern States, Attractor? Attractor = null)
{
    public static CellSource Of(Attractor attractor) => new(attractor.Pattern, attractor.IsFixedPoint ? null : attractor);

    /// <summary>A uniformly random one of its states.</summary>
    public NetworkState Draw(Rng rng, BooleanNetwork network) => Attractor?.RandomState(rng) ?? rng.StartIn(States, network);
}

/// <summary>Which held genes take every source to the target? A set of held genes is a <see cref="Pattern"/> throughout.</summary>
internal sealed class HoldQuestion
{
    /// <param name="network">The model, with the genes that a condition holds.</param>
    /// <param name="sources">One set must serve them all.</param>
    /// <param name="target">The markers, which must hold steadily in the end.</param>
    /// <param name="kind">When the genes are released: at once, once the cell is in an attractor of the held network, or never.</param>
    public HoldQuestion(BooleanNetwork network, IReadOnlyList<CellSource> sources, Pattern target, PerturbationKind kind)
    {
        Network = CompiledNetwork.Of(network);
        Sources = sources;
        Target = target;
        Kind = kind;
        Markers = target.HeldGenes();
        Ignored = new Pattern(network.Held.Values, ConeOfInfluence(Markers));
    }

    public CompiledNetwork Network { get; }

    public IReadOnlyList<CellSource> Sources { get; }

    /// <summary>False where some sources may be missing, or a subspace stands in for too many.</summary>
    public bool HasExactSources { get; init; } = true;

    public Pattern Target { get; }

    public PerturbationKind Kind { get; }

    public bool IsTemporary => Kind == PerturbationKind.Temporary;

    /// <summary>The genes of <see cref="Target"/>.</summary>
    public int[] Markers { get; }

    /// <summary>Holds the genes that cannot reach a marker. That changes nothing that matters, and keeps them out of all work.</summary>
    public Pattern Ignored { get; }

    /// <summary>What does not change once a set has been applied.</summary>
    public Pattern HeldBy(Pattern set) => Kind == PerturbationKind.Instant ? Ignored : Ignored.With(set);

    /// <summary>The markers that a subspace holds at the wrong value.</summary>
    public int[] WrongIn(Pattern space) => space.Values.Xor(Target.Values).Without(space.Free.Or(Target.Free)).GenesOn();

    /// <summary>The genes and all that regulate them, with every level of each, since a hold takes all the levels together.</summary>
    public NetworkState ConeOfInfluence(int[] genes)
    {
        NetworkState cone = Network.Upstream(genes);
        int[] withLevels = [.. Network.Source.WithAllLevels(cone.GenesOn())];
        return withLevels.Length == cone.CountOn() ? cone : ConeOfInfluence(withLevels);
    }
}
