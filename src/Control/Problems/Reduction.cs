using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>A question without the genes that can affect neither its target nor anything avoided.</summary>
/// <remarks>Nothing that is left out regulates what is kept, so the kept genes move exactly as they do in the whole network.</remarks>
internal sealed class Reduction
{
    private readonly Subnetwork kept;

    private Reduction(Problem whole, NetworkState relevant)
    {
        Whole = whole;
        kept = new Subnetwork(whole.Network, relevant);
        Reduced = Project(whole);
    }

    public Problem Whole { get; }

    public Problem Reduced { get; }

    /// <summary>Null where there is nothing to leave out.</summary>
    public static Reduction? Of(Problem problem)
    {
        // Lasting holds make new attractors, and only all the genes say whether one of those has an avoided state.
        if (problem.Limits.Perturbation == PerturbationKind.Permanent && problem.Limits.Avoid.Any(avoided => avoided.IsState)) return null;
        NetworkState relevant = Relevance.Of(problem);

        // Cell types that have ids are kept apart, so that the protocol can name them.
        int told = problem.Attractors.DistinctBy(known => (known.Identity.Pattern.Values.And(relevant), known.Identity.Pattern.Free.And(relevant)))
            .Count();
        if (told < problem.Attractors.Length) relevant = Relevance.Of(problem, keepsEveryLoop: true);
        return relevant.CountOn() is 0 || relevant.CountOn() == relevant.Length ? null : new Reduction(problem, relevant);
    }

    public GeneId Lift(GeneId gene) => new(kept.WholeNumberOf(gene.Index));

    /// <summary>The kept genes as in <paramref name="reduced"/>, and the others as in <paramref name="others"/>.</summary>
    public Pattern Lift(Pattern reduced, Pattern others) =>
        Pattern.Create(others.Length, gene => kept.NumberOf(gene) is >= 0 and int number ? reduced[number] : others[gene]);

    public NetworkState Project(NetworkState state) => kept.Project(state);

    public Pattern Project(Pattern pattern) => kept.Project(pattern);

    private Problem Project(Problem whole)
    {
        BooleanNetwork network = kept.Network;
        CompiledNetwork.Of(network).Thresholds = CompiledNetwork.Of(whole.Network).Thresholds;
        var catalog = new AttractorCatalog(new AttractorChecker(CompiledNetwork.Of(network)), mostPseudoStates: 0);
        Goal IdentityAt(NetworkState state) => Goal.Of(catalog.RestingStates[catalog.Locate(Project(state))].Attractor);

        Question question = whole.Question!;
        Goal goal = question.Goal.First is null ? new Goal(Project(question.Goal.Pattern)) : IdentityAt(TargetWitness(whole));
        return whole with
        {
            Network = network,
            Limits = Project(whole.Limits),
            Attractors = [.. whole.Attractors.Select(known => known with { Identity = IdentityAt(known.Witness), Witness = Project(known.Witness) })],
            Question = question with
            {
                Sources = [.. question.Sources.Select(Project).DistinctBy(state => catalog.Locate(state))],
                Start = question.Start is null ? null : Project(question.Start),
                Goal = goal,
                TargetExamples = [.. question.TargetExamples.Select(Project).Distinct()],
            },
        };
    }

    private static NetworkState TargetWitness(Problem problem) =>
        problem.Attractors.FirstOrDefault(known => known.Identity == problem.Question!.Goal)?.Witness ?? problem.Question!.Goal.First!;

    private Limits Project(Limits limits) => limits with
    {
        Forbidden = [.. limits.Forbidden.Select(gene => kept.NumberOf(gene.Index)).Where(number => number >= 0).Select(number => new GeneId(number))],
        Costs = limits.Costs.IsEmpty ? [] : [.. kept.Project(limits.Costs.ToArray())],
        Avoid = [.. limits.Avoid.Where(avoided => !avoided.IsState || IsInAttractor(avoided.Values)).Select(Project)],
        OnlyValues = limits.OnlyValues is null ? null : Project(limits.OnlyValues),
    };

    // A state in no attractor rules nothing out, although its kept genes might.
    private bool IsInAttractor(NetworkState state) => new AttractorChecker(CompiledNetwork.Of(Whole.Network)).Follow(state).Contains(state);
}
