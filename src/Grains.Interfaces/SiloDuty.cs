using System.Globalization;

namespace PbnStac.Grains.Interfaces;

[Flags]
internal enum Role { Learner = 1, Simulator = 2, All = Learner | Simulator }

/// <summary>
/// What a silo is there for. It is written into the silo's name, which every silo and client learns together with the silo's address.
/// </summary>
internal sealed record SiloDuty(Role Role, int Threads)
{
    /// <summary>A silo that is named otherwise is given no work.</summary>
    public static SiloDuty Of(string? siloName) =>
        siloName?.Split('/') is [string role, string threads, _] && Enum.TryParse(role, ignoreCase: true, out Role parsed)
            && int.TryParse(threads, CultureInfo.InvariantCulture, out int count)
            ? new(parsed, count)
            : new(default, 0);

    public string RoleName() => Role.ToString().ToLowerInvariant();

    public string SiloName(string host) => $"{RoleName()}/{Threads}/{host}";
}
