package differential;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

/** A Kafka and a RabbitMQ broker on loopback. The latter is Debian's package {@code rabbitmq-server}. */
final class Brokers implements AutoCloseable {

    /** Below the ports that the kernel gives out, so that no other server takes one before its broker does. */
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(10_000 + new Random().nextInt(20_000));

    private final EmbeddedKafkaKraftBroker kafka = new EmbeddedKafkaKraftBroker(1, 1);
    private final String rabbitPort = freePort();
    private final Process rabbit;

    Brokers(Path folder) throws IOException {
        rabbit = new ProcessBuilder("../scripts/rabbitmq", folder.toString(), rabbitPort, freePort(), freePort())
                .redirectErrorStream(true)
                .redirectOutput(Path.of("target/rabbitmq.log").toFile())
                .start();
        kafka.brokerProperties(Map.of("group.initial.rebalance.delay.ms", "0", "offsets.topic.num.partitions", "1"));
        kafka.afterPropertiesSet();
        Awaitility.await("RabbitMQ, whose log is target/rabbitmq.log")
                .atMost(Duration.ofSeconds(120))
                .ignoreExceptions()
                .untilAsserted(() -> new Socket("127.0.0.1", Integer.parseInt(rabbitPort)).close());
    }

    List<String> settings() {
        return List.of(
                "spring.kafka.bootstrap-servers=" + kafka.getBrokersAsString(),
                "spring.kafka.consumer.auto-offset-reset=earliest",
                "spring.kafka.consumer.fetch-max-wait=50ms",
                "spring.rabbitmq.host=127.0.0.1",
                "spring.rabbitmq.port=" + rabbitPort);
    }

    @Override
    public void close() throws IOException {
        rabbit.getOutputStream().close();
        kafka.destroy();
        rabbit.onExit().join();
    }

    private static String freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(NEXT_PORT.getAndIncrement(), 1, InetAddress.getLoopbackAddress())) {
            return String.valueOf(socket.getLocalPort());
        } catch (BindException taken) {
            return freePort();
        }
    }
}
