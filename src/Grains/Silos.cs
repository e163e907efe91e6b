using PbnStac.Grains.Interfaces;

namespace PbnStac.Grains;

/// <summary>The live silos by role, as far as this silo knows.</summary>
internal sealed class Silos(IClusterMembershipService membership, ILocalSiloDetails local)
{
    public SiloAddress Local => local.SiloAddress;

    /// <summary>Oldest first, so that a silo that joins moves little.</summary>
    public (SiloAddress Address, int Threads)[] With(Role role) =>
    [
        .. from member in membership.CurrentSnapshot.Members.Values
           let duty = SiloDuty.Of(member.Name)
           where member.Status == SiloStatus.Active && duty.Role.HasFlag(role)
           orderby member.SiloAddress
           select (member.SiloAddress, duty.Threads),
    ];

    /// <summary>The silo of each simulator: one on every simulator silo, and the rest by their threads. None when there is no such silo.</summary>
    public SiloAddress[] Spread(int simulators)
    {
        var silos = With(Role.Simulator);
        SiloAddress[] threads = [.. silos.SelectMany(silo =>
            Enumerable.Range(0, silo.Threads).Select(thread => (silo.Address, Rank: thread / (double)silo.Threads)))
            .OrderBy(thread => thread.Rank).Select(thread => thread.Address)];
        return threads.Length == 0 ? [] : [.. Enumerable.Range(0, Math.Max(simulators, silos.Length)).Select(i => threads[i % threads.Length])];
    }
}
