namespace PbnStac.Control.Search;

/// <summary>How hard the search works.</summary>
internal sealed record SearchSettings
{
    /// <summary>The runs of each intervention when it is first measured; null for 64, or more where that is cheap.</summary>
    public int? Samples { get; init; }

    /// <summary>The fresh runs behind each chosen intervention; null to choose by the number of pairs.</summary>
    public int? ConfirmedSamples { get; init; }

    /// <summary>Whether every intervention is sampled in full, however many there are.</summary>
    public bool IsExhaustive { get; init; }

    /// <summary>
    /// The work, in about milliseconds, spent without a gain before the search ends, for each intervention that might yet be saved.
    /// </summary>
    public int Patience { get; init; } = 1000;

    /// <summary>The jobs handed out together, at least; twice the simulators keeps them busy.</summary>
    public int Width { get; init; } = 4;
}
