using PbnStac.Models.Formats;

namespace PbnStac.Models.Naming;

/// <summary>Finds a file's initial states and perturbations by name.</summary>
internal static class NamedThings
{
    /// <summary>The one with exactly this name, else in any letter case; null if there is none.</summary>
    /// <exception cref="InputException">Several differ from it only in case.</exception>
    public static T? Find<T>(IEnumerable<T> things, Func<T, string> nameOf, string name) where T : class
    {
        name = ShownNames.Tidy(name);
        List<T> matches = [.. things.Where(thing => nameOf(thing).Equals(name, StringComparison.OrdinalIgnoreCase))];
        if (matches.Count <= 1) return matches.FirstOrDefault();
        return matches.Find(thing => nameOf(thing) == name)
            ?? throw new InputException($"'{name}' may mean {Excerpt.List([.. matches.Select(nameOf)])}. Mind the capitals.");
    }
}
