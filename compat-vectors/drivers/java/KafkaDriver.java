import java.io.IOException;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;

/** Drives the partitioner of Kafka's producer. A node's place in the list is its partition. */
public final class KafkaDriver {
    public static void main(String[] arguments) throws IOException {
        Serving.serve((scheme, options, nodes) ->
                key -> nodes.get(BuiltInPartitioner.partitionForKey(key, nodes.size())).name());
    }
}
