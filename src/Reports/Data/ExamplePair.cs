using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>A run on sampled pairs holds no protocols, so its report shows what <c>plan RUN</c> gives for one random pair.</summary>
internal static class ExamplePair
{
    // More find a second attractor where one has nearly the whole basin.
    private const int Starts = 200;

    /// <exception cref="InputException">No two attractors were met.</exception>
    public static Survey Survey(RunData run, PlanOptions options, CancellationToken stop)
    {
        Problem problem = run.Request.Problem;
        var mdp = new DecisionProcess(problem);
        var starts = new RandomStarts(CompiledNetwork.Of(problem.Network));
        IEnumerable<Attractor> ends = Enumerable.Range(0, Starts)
            .SelectMany(start => starts.OneByOne(problem.Network.Held, 1, options.Seed + (ulong)start, CancellationToken.None, out _))
            .Select(end => end.Attractor);
        if (ends.Where(end => !mdp.IsAvoided(end)).DistinctBy(end => end.Key).Take(2).ToArray() is not [var source, var target])
            throw new InputException($"{Starts} random starts met fewer than two attractors, so this run has no pair to show.");

        Problem asked = problem with { Question = new Question([source.Witness], HasAllSources: true, Goal.Of(target), [target.Pattern]) };
        PlanOptions guided = options with { Guide = run.Request.PolicyOf(run.Checkpoint) };
        return OneQuestion.Survey(asked, Reprogramming.Answer(asked, guided, stop)) with { IsSearchedAgain = true };
    }
}
