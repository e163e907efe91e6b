using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Storage.Formats.Version2;

/// <summary>Where the working types meet the records of version 2. Any other type is stored as in version 1.</summary>
internal static class MappingsV2
{
    public static Mapping[] All => [.. Problems, .. Networks, .. SettingsMappingsV2.All];

    private static Mapping[] Networks =>
    [
        Mapping.Of<Gene, GeneV2>(
            gene => new(gene.Name, gene.Rules, gene.Label, gene.Level),
            stored => new(stored.Name, stored.Rules, stored.Label) { Level = stored.Level }),
        Mapping.Of<NamedState, NamedStateV2>(
            state => new(state.Name, state.Pattern),
            stored => new(stored.Name, stored.Pattern)),
        Mapping.Of<BooleanNetwork, NetworkV2>(
            network => new(network.Genes, network.Held, network.NamedStates),
            stored => new(stored.Genes, stored.Held, stored.NamedStates)),
    ];

    private static Mapping[] Problems =>
    [
        Mapping.OfNames((PerturbationKind.Instant, "instant"), (PerturbationKind.Temporary, "temporary"), (PerturbationKind.Permanent, "permanent")),
        Mapping.Of<Limits, LimitsV2>(
            limits => new(limits.MaxFlips, limits.Forbidden, limits.Costs, limits.Avoid, limits.Perturbation, limits.MaxSteps, limits.OnlyValues),
            stored => new()
            {
                MaxFlips = stored.MaxFlips,
                Forbidden = stored.Forbidden,
                Costs = stored.Costs,
                Avoid = stored.Avoid,
                Perturbation = stored.Perturbation,
                MaxSteps = stored.MaxSteps,
                OnlyValues = stored.OnlyValues,
            }),
        Mapping.Of<Problem, ProblemV2>(
            problem => new(
                problem.Network, problem.Limits, problem.Attractors, problem.HasAllFixedPoints, problem.IsComplete, problem.Question,
                problem.UsesPseudoAttractors),
            stored => new(stored.Network, stored.Limits, stored.Attractors, stored.HasAllFixedPoints, stored.IsComplete, stored.Question)
            {
                UsesPseudoAttractors = stored.UsesPseudoAttractors,
            }),
        Mapping.Of<Question, QuestionV2>(
            question => new(question.Sources, question.HasAllSources, question.Goal, question.TargetExamples, question.Start),
            stored => new(stored.Sources, stored.HasAllSources, stored.Goal, stored.TargetExamples) { Start = stored.Start }),
        Mapping.Of<Intervention, InterventionV2>(
            intervention => new(intervention.Genes, intervention.Moment),
            stored => Intervention.Of(stored.Switches).At(stored.Moment)),
    ];
}
