package dev.engineruntime.benchmark;

import dev.engineruntime.spring.internal.watch.Watch;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.listener.AbstractConsumerSeekAware;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;
import tools.jackson.databind.json.JsonMapper;

/** A watched {@code @KafkaListener} beside an unwatched one. They take turns at reading the same records. */
final class KafkaComparison {

    private static final String TOPIC = "orders";
    private static final int RECORDS = 50_000;
    private static final int WARM_UP = 10;
    private static final int ROUNDS = 201;
    private static final List<String> SIDES = List.of("watched", "unwatched");

    private KafkaComparison() {}

    static void throughput() throws Exception {
        Quiet.please();
        EmbeddedKafkaKraftBroker broker = new EmbeddedKafkaKraftBroker(1, 1, TOPIC);
        broker.afterPropertiesSet();
        try (ConfigurableApplicationContext watched = start(broker, true);
                ConfigurableApplicationContext unwatched = start(broker, false)) {
            fill(broker);
            Map<String, Reader> readers =
                    Map.of("watched", watched.getBean(Reader.class), "unwatched", unwatched.getBean(Reader.class));
            for (Reader reader : readers.values()) {
                reader.awaitPass();
            }
            compare("A Kafka listener that does nothing", readers, value -> {});
            compare("A Kafka listener that parses its JSON", readers, JsonMapper.shared()::readTree);
            long seen = watched.getBean(Watch.class).found().stream()
                    .filter(entry -> entry.kind().equals("kafka"))
                    .mapToLong(entry -> entry.runs().counts().runs())
                    .sum();
            if (seen < (long) RECORDS * ROUNDS
                    || !unwatched.getBean(Watch.class).found().isEmpty()) {
                throw new IllegalStateException("Not the listeners that were meant: " + seen + " runs were seen");
            }
        } finally {
            broker.destroy();
        }
    }

    private static void compare(String work, Map<String, Reader> readers, Consumer<String> handler) throws Exception {
        readers.values().forEach(reader -> reader.handler = handler);
        new Rounds("").run(WARM_UP, SIDES, side -> readers.get(side).readAgain());
        Map<String, List<Double>> processorTimes = Map.of("watched", new ArrayList<>(), "unwatched", new ArrayList<>());
        new Rounds("records/s")
                .run(ROUNDS, SIDES, side -> {
                    double rate = readers.get(side).readAgain();
                    processorTimes.get(side).add((double) readers.get(side).processorNanos / RECORDS);
                    return rate;
                })
                .compare(work, "watched", "unwatched");
        new Rounds("ns")
                .run(ROUNDS, SIDES, side -> processorTimes.get(side).remove(0))
                .compare("Its thread's processor time for each record", "watched", "unwatched");
    }

    private static ConfigurableApplicationContext start(EmbeddedKafkaKraftBroker broker, boolean watching) {
        return new SpringApplicationBuilder(Reader.class)
                .web(WebApplicationType.NONE)
                .run(
                        "--spring.config.name=none",
                        "--spring.main.banner-mode=off",
                        "--logging.level.root=off",
                        "--engine.watch.enabled=" + watching,
                        "--spring.kafka.bootstrap-servers=" + broker.getBrokersAsString(),
                        "--spring.kafka.consumer.group-id=watching-" + watching,
                        "--spring.kafka.consumer.auto-offset-reset=earliest",
                        "--spring.kafka.consumer.fetch-max-wait=100ms",
                        "--spring.kafka.listener.poll-timeout=100ms");
    }

    private static void fill(EmbeddedKafkaKraftBroker broker) {
        Map<String, Object> settings = Map.of("bootstrap.servers", broker.getBrokersAsString());
        try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
            for (int i = 0; i < RECORDS; i++) {
                String order = "{\"id\":" + i + ",\"customer\":\"c-" + i % 997
                        + "\",\"lines\":[{\"item\":\"kettle\",\"count\":2,\"price\":39.5}],\"express\":false}";
                producer.send(new ProducerRecord<>(TOPIC, order));
            }
        }
    }

    @EnableAutoConfiguration
    static class Reader extends AbstractConsumerSeekAware {

        volatile Consumer<String> handler = value -> {};
        long processorNanos;
        private final Semaphore passes = new Semaphore(0);
        private int count;
        private long nanos;

        @KafkaListener(id = "orders", idIsGroup = false, topics = TOPIC)
        void order(String value) {
            handler.accept(value);
            if (count == 0 || count == RECORDS - 1) {
                long processor = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
                nanos = System.nanoTime() - (count == 0 ? 0 : nanos);
                processorNanos = processor - (count == 0 ? 0 : processorNanos);
            }
            count = (count + 1) % RECORDS;
            if (count == 0) {
                passes.release();
            }
        }

        /** Returns the records a second. */
        double readAgain() throws InterruptedException {
            seekToBeginning();
            awaitPass();
            return RECORDS * 1e9 / nanos;
        }

        void awaitPass() throws InterruptedException {
            if (!passes.tryAcquire(2, TimeUnit.MINUTES)) {
                throw new IllegalStateException("The listener has not read its records");
            }
        }
    }
}
