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
    public SiloAddress[] PlaceSimulators(int simulators)
    {
        var silos = With(Role.Simulator);

        // Each silo's threads are spaced evenly from 0 to 1, so in that order the silos take turns in proportion to their threads.
        SiloAddress[] turns =
        [
            .. from silo in silos
               from thread in Enumerable.Range(0, silo.Threads)
               orderby thread / (double)silo.Threads
               select silo.Address,
        ];
        if (turns.Length == 0) return [];
        int count = Math.Max(simulators, silos.Length);
        return [.. Enumerable.Range(0, count).Select(simulator => turns[simulator % turns.Length])];
    }
}
