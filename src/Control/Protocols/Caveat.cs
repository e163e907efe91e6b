namespace PbnStac.Control.Protocols;

/// <summary>What a plan says of the estimates that it rests on, beyond the sampling that its interval covers.</summary>
internal static class Caveat
{
    public const string EstimatedAttractor =
        "This rests on an oscillation that is estimated, not proved: it may be a long transient or several cell types, "
        + "and a gene marked * may be steady.";

    public const string SimulatedMoment =
        "A step acts in an oscillation that is too large to solve. Its state then comes from a short simulation, so the chance can be off by more "
        + "than its interval if some gene in it changes only rarely.";

    public const string AvoidedIsEstimated = "That no avoided cell type can be reached is an estimate from the runs, not proved.";

    public const string AvoidedIsReachable = "A step can end in an avoided cell type, although that is rare.";
}
