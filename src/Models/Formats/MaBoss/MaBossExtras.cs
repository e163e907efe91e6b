namespace PbnStac.Models.Formats;

/// <summary>What a MaBoSS model says beyond its rules, for the commands that use it, with the warnings that the others give.</summary>
/// <param name="File">The model's file.</param>
/// <param name="Rates">The rates.</param>
/// <param name="Settings">Null without a <c>.cfg</c> file.</param>
internal sealed record MaBossExtras(string File, MaBossRates Rates, MaBossSettings? Settings)
{
    public const string RatesDropped = "the sizes of the rates are dropped; every change with a rate above 0 is equally likely.";

    public static string SettingsIgnored(MaBossSettings settings, bool usesInitialStates) => $"parameters are read from {settings.File}; "
        + $"its {(settings.InitialStates.IsEmpty || usesInitialStates ? "" : "initial states and ")}simulation settings are ignored.";

    public string RatesWarning => $"{File}: {RatesDropped}";

    /// <summary>One of the model's warnings, as it reads where the cells start in the file's initial states.</summary>
    public string WithInitialStatesUsed(string warning) => Settings is not null && warning == $"{File}: {SettingsIgnored(Settings, false)}"
        ? $"{File}: {SettingsIgnored(Settings, usesInitialStates: true)}"
        : warning;
}
