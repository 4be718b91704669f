import net.rubyeye.xmemcached.XMemcachedClientBuilder;
import net.rubyeye.xmemcached.impl.KetamaMemcachedSessionLocator;
import net.spy.memcached.DefaultConnectionFactory;
import net.spy.memcached.KetamaConnectionFactory;
import net.spy.memcached.MemcachedClient;

/** The two Java clients, which connect. Takes the scheme, the servers and the keys. */
public final class Clients {
    public static void main(String[] arguments) throws Exception {
        String scheme = arguments[0];
        String servers = arguments[1];
        String[] keys = arguments[2].split(" ");
        if (scheme.equals("xmemcached")) {
            var builder = new XMemcachedClientBuilder(
                    net.rubyeye.xmemcached.utils.AddrUtil.getAddresses(servers));
            builder.setSessionLocator(new KetamaMemcachedSessionLocator());
            var client = builder.build();
            for (String key : keys) {
                client.get(key);
            }
        } else {
            var client = new MemcachedClient(
                    scheme.equals("spymemcached")
                            ? new KetamaConnectionFactory() : new DefaultConnectionFactory(),
                    net.spy.memcached.AddrUtil.getAddresses(servers));
            while (!client.getUnavailableServers().isEmpty()) {
                Thread.sleep(10);
            }
            for (String key : keys) {
                client.get(key);
            }
        }
        System.exit(0);
    }
}
