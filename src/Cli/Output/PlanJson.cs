using System.Text.Json.Nodes;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Cli.Output;

internal static class PlanJson
{
    /// <summary>Adds the plans' fields to a command's result.</summary>
    public static JsonObject AddTo(JsonObject result, Problem problem, IReadOnlyList<Plan> plans)
    {
        result["genes"] = Json.Genes(problem.Network);
        result["target"] = problem.Network.Format(problem.Question!.Goal.Pattern);
        result["sources_complete"] = problem.Question.HasAllSources;
        result["plans"] = Json.List(plans.Select(plan => Of(problem.Network, plan)));
        return result;
    }

    private static JsonObject Of(BooleanNetwork network, Plan plan) => new()
    {
        ["source"] = network.Format(plan.Source),
        ["source_id"] = plan.SourceId,
        ["verdict"] = plan.Verdict switch
        {
            Verdict.Found => "found",
            Verdict.AlreadyThere => "already_there",
            Verdict.NotFound => "not_found",
            _ => "proved_impossible",
        },
        ["guaranteed"] = plan.IsGuaranteed,
        ["schedule"] = plan.IsSchedule,
        ["caveats"] = Json.List(plan.Caveats),
        ["advice"] = plan.Advice,
        ["mean_length"] = plan.MeanLength,
        ["lower_bound"] = plan.LowerBound,
        ["shortest"] = plan.IsShortest,
        ["length_95"] = plan.Length95,
        ["mean_flips"] = plan.MeanFlips,
        ["success"] = new JsonObject
        {
            ["estimate"] = plan.Success.Estimate,
            ["low"] = plan.Success.Low,
            ["high"] = plan.Success.High,
            ["runs"] = plan.Success.Runs
        },
        ["uncovered"] = plan.Uncovered,
        ["avoided"] = plan.Avoided,
        ["starting_steps"] = plan.StartingSteps,
        ["steps"] = Json.List(plan.Steps.Select(step => Of(network, step))),
        ["without"] = Json.Genes(network, plan.Without),
        ["alternatives"] = Json.List(plan.Alternatives.Select(other => Of(network, other))),
    };

    private static JsonObject Of(BooleanNetwork network, ProtocolStep step) => new()
    {
        ["state"] = network.Format(step.State),
        ["id"] = step.AttractorId,
        ["perturbation"] = step.Perturbation.ToString().ToLowerInvariant(),
        ["set"] = new JsonObject(step.Flips.Select(flip => SettingOf(network, flip))),
        ["flips"] = Json.Genes(network, step.Flips.Select(flip => flip.Gene)),
        ["switch_on"] = Json.Genes(network, step.Flips.Where(flip => flip.On).Select(flip => flip.Gene)),
        ["switch_off"] = Json.Genes(network, step.Flips.Where(flip => !flip.On).Select(flip => flip.Gene)),
        ["measure"] = Json.Genes(network, step.Measure),
        ["watch"] = Json.Genes(network, step.Watch),
        ["wait_for"] = new JsonObject(network.ComponentsOf(step.Awaited().Select(gene => gene.Index))
            .Select(gene => KeyValuePair.Create(gene.Id, (JsonNode?)gene.LevelIn(step.State.Values)))),
        ["exact"] = step.Samples is null,
        ["samples"] = step.Samples,
        ["outcomes"] = Json.List(step.Outcomes.Select(outcome => new JsonObject
        {
            ["state"] = network.Format(outcome.State),
            ["id"] = outcome.AttractorId,
            ["probability"] = outcome.Probability,
            ["target"] = outcome.IsTarget,
            ["next_step"] = outcome.NextStep,
        })),
    };

    private static KeyValuePair<string, JsonNode?> SettingOf(BooleanNetwork network, Flip flip) =>
        new(network.IdOf(flip.Gene.Index), network.LevelAfter(flip.Gene.Index, flip.On));
}
