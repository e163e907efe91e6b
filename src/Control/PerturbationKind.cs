namespace PbnStac.Control;

/// <summary>What a step does to the genes that it names.</summary>
public enum PerturbationKind
{
    /// <summary>Sets them once. The next update may undo that.</summary>
    Instant,

    /// <summary>Holds them until the cell is in an attractor of the held network, and then releases them.</summary>
    Temporary,

    /// <summary>Holds them for good. The target is judged in the held network's attractors, which may be new.</summary>
    Permanent,
}
