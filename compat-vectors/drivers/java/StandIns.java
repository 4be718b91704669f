import java.io.UncheckedIOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.Objects;

/** Servers for a locator to choose among, which can neither resolve nor connect. */
final class StandIns {
    /** Reads `10.0.1.1:11211`, `/10.0.1.1:11211` or `cache0/10.0.1.1:11211`. */
    static InetSocketAddress address(String name) {
        int slash = name.indexOf('/');
        String[] numbers = name.substring(slash + 1).split("[.:]");
        byte[] octets = new byte[4];
        for (int i = 0; i < octets.length; i++) {
            octets[i] = (byte) Integer.parseInt(numbers[i]);
        }
        String host = slash <= 0 ? null : name.substring(0, slash);
        try {
            return new InetSocketAddress(
                    InetAddress.getByAddress(host, octets), Integer.parseInt(numbers[4]));
        } catch (UnknownHostException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** It prints as `name`, and has only the methods that `answers` names. */
    static <T> T of(Class<T> type, String name, Map<String, Object> answers) {
        InvocationHandler handler = (self, method, arguments) -> switch (method.getName()) {
            case "toString" -> name;
            case "hashCode" -> name.hashCode();
            case "equals" -> self == arguments[0];
            default -> Objects.requireNonNull(answers.get(method.getName()), method.getName());
        };
        return type.cast(
                Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }
}
