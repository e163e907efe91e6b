using System.Net;
using System.Net.Sockets;
using PbnStac.Models;

namespace PbnStac.Silo;

/// <summary>Orleans must know its ports before it opens them, so free ones are found beforehand.</summary>
internal static class Ports
{
    public static int Free() => Reserve(IPAddress.Loopback, 0)[0];

    /// <summary>Checks that the ports can be opened together, and gives them back with a free one for each 0.</summary>
    /// <exception cref="InputException">One is taken, or the address is not this machine's.</exception>
    public static int[] Reserve(IPAddress address, params int[] ports)
    {
        TcpListener[] listeners = [.. ports.Select(port => new TcpListener(address, port))];
        try
        {
            return [.. listeners.Select(Open)];
        }
        finally
        {
            foreach (TcpListener listener in listeners) listener.Dispose();
        }
    }

    private static int Open(TcpListener listener)
    {
        EndPoint wanted = listener.LocalEndpoint;
        try
        {
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        catch (SocketException cause)
        {
            throw new InputException($"A silo cannot listen on {wanted}: {cause.Message}.", cause);
        }
    }
}
