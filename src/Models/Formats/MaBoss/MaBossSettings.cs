using PbnStac.Models.Text;

namespace PbnStac.Models.Formats;

/// <summary>What a model's <c>.cfg</c> files say.</summary>
/// <param name="File">Their paths, for people.</param>
/// <param name="Parameters">The values, by names that start with <c>$</c>.</param>
/// <param name="InitialStates">Their <c>istate</c> statements.</param>
internal sealed record MaBossSettings(string File, Dictionary<string, MaBossValue> Parameters, MaBossInitialStates InitialStates)
{
    /// <summary>Reads the given files in order, or else the one that goes with the model, if there is one.</summary>
    public static MaBossSettings? For(string modelPath, IReadOnlyList<string> configs)
    {
        string stem = Path.ChangeExtension(modelPath, null);
        string[] beside = [stem + ".cfg", stem + ".CFG", modelPath + ".cfg", stem + "_runcfg.cfg"];
        MaBossSettings? settings = null;
        foreach (string path in configs.Count > 0 ? configs : beside.Where(name => name != modelPath && System.IO.File.Exists(name)).Take(1))
            settings = Read(TextFile.ReadOrEmpty(path, ModelLimits.FileBytes), path, settings);
        return settings;
    }

    /// <summary>The value of TRUE or FALSE, in any case.</summary>
    public static MaBossValue? Literal(string word) =>
        word.ToUpperInvariant() switch { "TRUE" => MaBossValue.Of(1), "FALSE" => MaBossValue.Of(0), _ => null };

    /// <summary>Reads an expression of numbers and parameters.</summary>
    public static MaBossValue ReadNumber(Scanner scanner, ModelBuilder budget, Dictionary<string, MaBossValue> parameters) =>
        new MaBossExpression(scanner, budget).Evaluate((used, line) => parameters.GetValueOrDefault(used) ?? Literal(used)
            ?? throw budget.Error(line, $"{Excerpt.Quote(used)} is neither a number nor a parameter that is set above."));

    private static MaBossSettings Read(string text, string file, MaBossSettings? earlier)
    {
        var budget = new ModelBuilder(file);
        var scanner = new Scanner(text, file);
        Dictionary<string, MaBossValue> parameters = earlier?.Parameters ?? new(StringComparer.Ordinal);
        MaBossInitialStates initialStates = earlier?.InitialStates ?? new();
        while (!scanner.AtEnd)
        {
            if (scanner.Token is ['$', _, ..])
            {
                string name = scanner.Advance();
                scanner.Expect("=");
                parameters[name] = ReadNumber(scanner, budget, parameters);
                if (!scanner.AtEnd) scanner.Expect(";");
                continue;
            }
            int line = scanner.Line;
            var statement = new List<string>();
            while (!scanner.AtEnd && !scanner.Take(";"))
            {
                // Skipping on would lose the parameter, and with it a mutation.
                if (scanner.Token == "=" && statement is [.., ['$', ..] last]) throw scanner.Error($"a ';' is missing before {Excerpt.Quote(last)}.");
                statement.Add(scanner.Advance());
            }
            if (statement.Contains("istate", StringComparer.OrdinalIgnoreCase)) initialStates.Keep(file, line, statement);
        }
        return new(earlier is null ? file : $"{earlier.File} and {file}", parameters, initialStates);
    }
}
