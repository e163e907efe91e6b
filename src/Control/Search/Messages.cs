using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Where an intervention may leave the cell; <paramref name="Rest"/> is -1 when it does not come to rest.</summary>
internal readonly record struct Outcome(int Rest, double Probability);

/// <summary>An intervention in a rest, named by its number in a catalog or a message.</summary>
internal readonly record struct Trial(int Rest, Intervention Flips);

internal enum JobKind
{
    /// <summary>Measure given trials afresh.</summary>
    Confirm,

    /// <summary>Find where one rest can lead, by all interventions or as many as are affordable.</summary>
    Sweep,

    /// <summary>Find interventions in one rest that lead to the goal or toward it.</summary>
    Explore,
}

/// <summary>A piece of search that any simulator can do. Rests are named by witnesses, so no numbering is shared.</summary>
/// <param name="Kind">What to do.</param>
/// <param name="Seed">Makes the job repeatable.</param>
/// <param name="Rests">The rests that <paramref name="Trials"/> refer to; a sweep or an exploration starts from the first.</param>
/// <param name="Trials">What to confirm; in other jobs, proposals worth trying.</param>
/// <param name="Samples">The runs for each intervention that is reported.</param>
/// <param name="Effort">1 for an exploration's first try, more for later ones; for a sweep, the most interventions to try.</param>
/// <param name="Beacon">An attractor that meets the goal, for an exploration to steer by.</param>
internal sealed record SearchJob(JobKind Kind, ulong Seed, NetworkState[] Rests, Trial[] Trials, int Samples, int Effort = 0, Pattern? Beacon = null);

/// <summary>A measured intervention.</summary>
/// <param name="Rest">Where it is made.</param>
/// <param name="Flips">The genes.</param>
/// <param name="Samples">The runs behind <paramref name="Outcomes"/>, or <see cref="Exact"/>.</param>
/// <param name="Outcomes">Where it leads.</param>
internal sealed record Move(int Rest, Intervention Flips, int Samples, Outcome[] Outcomes)
{
    public const int Exact = int.MaxValue;

    public Move Renumber(Func<int, int> number) => this with
    {
        Rest = number(Rest),
        Outcomes = Array.ConvertAll(Outcomes, outcome => outcome.Rest < 0 ? outcome : outcome with { Rest = number(outcome.Rest) }),
    };
}

/// <summary>The result of a <see cref="SearchJob"/>.</summary>
/// <param name="Kind">The kind of job.</param>
/// <param name="Rests">The rests that <paramref name="Moves"/> refer to.</param>
/// <param name="Moves">What was measured.</param>
/// <param name="StepsLeft">After an exploration, a guess for each rest of the interventions still needed; 0 for no guess.</param>
internal sealed record Findings(JobKind Kind, NetworkState[] Rests, Move[] Moves, double[] StepsLeft);
