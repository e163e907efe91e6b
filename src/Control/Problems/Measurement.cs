namespace PbnStac.Control.Problems;

/// <summary>Where an intervention may leave the cell; <paramref name="To"/> is -1 when it does not come to rest.</summary>
internal readonly record struct Outcome(int To, double Probability);

/// <summary>An intervention in a rest, named by its number in a catalog or a message.</summary>
internal readonly record struct Trial(int From, Intervention Flips);

/// <summary>A measured intervention.</summary>
/// <param name="From">Where it is made.</param>
/// <param name="Flips">The genes.</param>
/// <param name="Samples">The runs behind <paramref name="Outcomes"/>, or <see cref="Exact"/>.</param>
/// <param name="Outcomes">Where it leads.</param>
internal sealed record Measurement(int From, Intervention Flips, int Samples, Outcome[] Outcomes)
{
    public const int Exact = int.MaxValue;

    public Measurement Renumber(Func<int, int> number) => this with
    {
        From = number(From),
        Outcomes = Array.ConvertAll(Outcomes, outcome => outcome.To < 0 ? outcome : outcome with { To = number(outcome.To) }),
    };
}
