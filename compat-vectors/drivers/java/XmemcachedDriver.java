import com.google.code.yanf4j.core.Session;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import net.rubyeye.xmemcached.impl.KetamaMemcachedSessionLocator;
import net.rubyeye.xmemcached.networking.MemcachedSession;
import net.rubyeye.xmemcached.utils.InetSocketAddressWrapper;

/** Drives xmemcached's ketama locator. */
public final class XmemcachedDriver {
    private static Session session(Serving.Node node) {
        InetSocketAddress address = StandIns.address(node.name());
        var wrapper = new InetSocketAddressWrapper(address, 0, node.weight(), null, false);
        return StandIns.of(MemcachedSession.class, node.name(), Map.of(
                "getInetSocketAddressWrapper", wrapper,
                "getRemoteSocketAddress", address,
                "getWeight", node.weight(),
                "isClosed", false));
    }

    private static Function<byte[], String> build(
            String scheme, Map<String, String> options, List<Serving.Node> nodes) {
        var locator = new KetamaMemcachedSessionLocator();
        locator.updateSessions(nodes.stream().map(XmemcachedDriver::session).toList());
        return key -> locator.getSessionByKey(Serving.text(key)).toString();
    }

    public static void main(String[] arguments) throws IOException {
        Serving.serve(XmemcachedDriver::build);
    }
}
