package dev.engineruntime.spring.internal.work.kafka;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Twin;
import dev.engineruntime.spring.fixture.TwinsFixture;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.ContainerCustomizer;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

/** A real broker for the class, and for each test a topic with two partitions that the twins read in groups of their own. */
abstract class KafkaFixture extends TwinsFixture {

    static EmbeddedKafkaKraftBroker broker;
    static Admin admin;
    private static KafkaProducer<String, String> producer;

    final String topic = "topic-" + UUID.randomUUID();
    final Twin watched = new KafkaTwin("watched");
    final Twin adopted = new KafkaTwin("adopted");
    final List<Twin> twins = List.of(watched, adopted);
    Consumer<ConcurrentMessageListenerContainer<Object, Object>> customizer = container -> {};

    @BeforeAll
    static void startBroker() {
        broker = new EmbeddedKafkaKraftBroker(1, 2);
        broker.brokerProperties(Map.of(
                "group.initial.rebalance.delay.ms", "0",
                "group.min.session.timeout.ms", "1000",
                "offsets.topic.num.partitions", "1",
                "transaction.state.log.num.partitions", "1",
                "transaction.state.log.replication.factor", "1",
                "transaction.state.log.min.isr", "1",
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "allow.everyone.if.no.acl.found", "true"));
        broker.afterPropertiesSet();
        admin = Admin.create(client());
        // A new topic may refuse the first batch and take the second, after which the first is out of order for good.
        producer = new KafkaProducer<>(
                client("linger.ms", "0", "max.in.flight.requests.per.connection", "1"),
                new StringSerializer(),
                new StringSerializer());
    }

    @AfterAll
    static void stopBroker() {
        producer.close(Duration.ZERO);
        admin.close(Duration.ZERO);
        broker.destroy();
    }

    @BeforeEach
    void createTopic() throws Exception {
        admin.createTopics(List.of(new NewTopic(topic, 2, (short) 1))).all().get();
    }

    static Map<String, Object> client(String... keysAndValues) {
        Map<String, Object> settings = new HashMap<>(Map.of("bootstrap.servers", broker.getBrokersAsString()));
        for (int i = 0; i < keysAndValues.length; i += 2) {
            settings.put(keysAndValues[i], keysAndValues[i + 1]);
        }
        return settings;
    }

    App twins(String yaml) {
        return onKafka(adopting("kafka", yaml)).bean("first", watched).bean("second", adopted);
    }

    App onKafka(App app) {
        return app.using("kafka")
                .bean("customizer", new Customizer())
                .set(
                        "topic=" + topic,
                        "spring.kafka.bootstrap-servers=" + broker.getBrokersAsString(),
                        "spring.kafka.listener.poll-timeout=200ms",
                        "spring.kafka.consumer.auto-offset-reset=earliest",
                        "spring.kafka.consumer.fetch-max-wait=50ms",
                        "spring.kafka.consumer.heartbeat-interval=200ms");
    }

    void send(int partition, String... values) {
        Stream.of(values).forEach(value -> producer.send(new ProducerRecord<>(topic, partition, null, value)));
        producer.flush();
    }

    String groupOf(Twin twin) {
        return topic + "-" + twin.getId();
    }

    static ConcurrentMessageListenerContainer<?, ?> container(App app, String id) {
        return (ConcurrentMessageListenerContainer<?, ?>)
                app.context.getBean(KafkaListenerEndpointRegistry.class).getListenerContainer(id);
    }

    static void awaitOnePartitionEach(App app, String id) {
        eventually(() -> assertThat(container(app, id).getContainers())
                .hasSize(2)
                .allSatisfy(child -> assertThat(child.getAssignedPartitions()).hasSize(1)));
    }

    static class KafkaTwin extends Twin {

        KafkaTwin(String id) {
            super(id);
        }

        @KafkaListener(id = "#{__listener.id}", groupId = "${topic}-#{__listener.id}", topics = "${topic}")
        void onRecord(String value) {
            handle(value);
        }
    }

    class Customizer
            implements ContainerCustomizer<Object, Object, ConcurrentMessageListenerContainer<Object, Object>> {

        @Override
        public void configure(ConcurrentMessageListenerContainer<Object, Object> container) {
            customizer.accept(container);
        }
    }
}
