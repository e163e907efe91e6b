using System.Globalization;
using PbnStac.Grains.Interfaces.Messages;

namespace PbnStac.Grains.Interfaces;

[Flags]
internal enum Role { Learner = 1, Simulator = 2, All = Learner | Simulator }

/// <summary>
/// What a silo is there for. It is written into the silo's name, which every silo and client learns together with the silo's address.
/// </summary>
internal sealed record SiloDuty(Role Role, int Threads)
{
    public static SiloDuty None { get; } = new(default, 0);

    private static string VersionTag => $"v{MessageFormat.Version}";

    /// <summary>No role for a silo that is named otherwise, as one with other messages is, so it is given no work.</summary>
    public static SiloDuty Of(string? siloName)
    {
        if (siloName?.Split('/') is not [string role, string threads, _, string version] || version != VersionTag) return None;
        if (!Enum.TryParse(role, ignoreCase: true, out Role parsed)) return None;
        return int.TryParse(threads, CultureInfo.InvariantCulture, out int count) ? new(parsed, count) : None;
    }

    public string RoleName() => Role.ToString().ToLowerInvariant();

    public string SiloName(string host) => $"{RoleName()}/{Threads}/{host}/{VersionTag}";
}
