using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Control.Schedules;

/// <summary>The cells of a dish that are in one place.</summary>
internal sealed record CellGroup(Origin Origin, double Share);

/// <summary>Where the cells of a dish are: a belief state, in the words of conformant planning. Shares that are missing never came to rest.</summary>
/// <param name="Groups">The largest first.</param>
/// <param name="Held">The genes that are held for good.</param>
internal sealed record Dish(CellGroup[] Groups, Pattern? Held = null)
{
    // Dishes whose shares agree to this many digits count as the same.
    private const int DigitsCompared = 5;

    public double ShareAt(Goal goal) =>
        Groups.Where(group => group.Origin.Attractor is { } attractor && goal.IsMetBy(attractor)).Sum(group => group.Share);

    /// <summary>Equal for dishes that are the same, and almost never otherwise. It does not depend on the process.</summary>
    public string Signature() =>
        $"{Held} {string.Join(' ', Groups.Select(group => $"{group.Origin.Attractor?.Witness}{Math.Round(group.Share,
            DigitsCompared)}").Order(StringComparer.Ordinal))}";
}
