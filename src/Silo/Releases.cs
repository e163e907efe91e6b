using PbnStac.Grains.Interfaces;
using PbnStac.Silo.Access;

namespace PbnStac.Silo;

/// <summary>Keeps apart the processes of releases whose messages differ.</summary>
internal static class Releases
{
    public static bool IsOther(string? siloName) => SiloDuty.Of(siloName) == SiloDuty.None;

    /// <summary>A silo that was killed stays listed until another declares it dead, so only one that answers counts.</summary>
    /// <exception cref="ClusterException">A silo of another release is running.</exception>
    public static async Task CheckAsync(MembershipEntry[] silos, string address, Credentials credentials, CancellationToken cancel)
    {
        MembershipEntry[] others = [.. silos.Where(silo => IsOther(silo.SiloName))];
        if (await Admission.KnockAsync(others, credentials, cancel))
            throw new ClusterException($"The cluster at {address} has silos of another release of PbnStac, such as {others[0].SiloName}. "
                + "Use one release for all silos and clients: to upgrade, stop all silos before you start the new ones.");
    }
}
