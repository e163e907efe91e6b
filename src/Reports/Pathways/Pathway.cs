using System.Text.Json.Serialization;

namespace PbnStac.Reports.Pathways;

/// <summary>Why a gene of a pathway has its value.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Reason>))]
internal enum Reason
{
    /// <summary>The treatment sets it.</summary>
    Held,

    /// <summary>It has the value from the start, and keeps it.</summary>
    Given,

    /// <summary>Its regulators in the pathway decide it, whatever the others do.</summary>
    Forced,

    /// <summary>They push it that way, but do not decide it.</summary>
    Pushed,
}

/// <summary>A gene with a value.</summary>
/// <param name="Text">Such as "GATA1 on".</param>
/// <param name="Label">What the model's file calls the gene, if that differs.</param>
/// <param name="IsOn">Whether the value is a rise or a fall.</param>
/// <param name="Reason">Why it has it.</param>
/// <param name="IsMarker">Whether the target asks for it.</param>
/// <param name="Because">The regulators behind it, as numbers of earlier nodes.</param>
internal sealed record PathwayNode(string Text, string? Label, bool IsOn, Reason Reason, bool IsMarker, int[] Because);

/// <summary>Why a guaranteed set works: a graph without loops from its genes to the markers, and what that does and does not show.</summary>
internal sealed record Pathway(PathwayNode[] Nodes, string Explanation);
