using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Reports.Data;

/// <summary>Another run, whose training curves are drawn beside those of the report's own.</summary>
/// <param name="Difference">The settings in which it differs, the seed aside; empty for none. Runs that share it share a colour.</param>
/// <param name="History">Its curves.</param>
internal sealed record ComparedRun(string Difference, HistoryPoint[] History)
{
    // More would not fit the legend. The preset comes first, and explains the rest.
    private const int MostNamed = 3;

    /// <exception cref="InputException">The two runs did not learn the same task.</exception>
    public static ComparedRun Of(RunData other, string folder, RunData own)
    {
        if (!IsSameTask(other.Request, own.Request))
            throw new InputException($"{folder} was trained on another model, target or limits, so its curves cannot be compared.");
        string[] changes = [.. Recipe.Settings(other).Except(Recipe.Settings(own))
            .Where(setting => setting.Name != "seed")
            .Select(setting => $"{setting.Name}={setting.Value}")];
        string named = string.Join(", ", changes.Take(MostNamed));
        if (changes.Length > MostNamed) named += $" and {changes.Length - MostNamed} more";
        return new(named, PageData.Drawable(other.Checkpoint.History));
    }

    private static bool IsSameTask(RunRequest one, RunRequest other) =>
        JsonFormat.Current.Write(one.Problem.Network).SequenceEqual(JsonFormat.Current.Write(other.Problem.Network))
        && one.Problem.Limits.IsSameAs(other.Problem.Limits)
        && one.Problem.Question?.Goal == other.Problem.Question?.Goal;
}
