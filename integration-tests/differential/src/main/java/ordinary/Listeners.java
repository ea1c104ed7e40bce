package ordinary;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.ApplicationContext;
import org.springframework.context.Lifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Kafka and Rabbit listeners, plain and with a future. Each process has topics and queues of its own. */
@RestController
public class Listeners {

    private static final int MESSAGES = 3;
    private static final List<String> NAMES = List.of("orders", "refunds");
    private static final Map<String, Integer> DEPTHS = new ConcurrentHashMap<>();
    private static final Semaphore HANDLED = new Semaphore(0);

    private final ApplicationContext context;
    private Map<String, Integer> firstDepths;

    Listeners(ApplicationContext context) {
        this.context = context;
    }

    @KafkaListener(id = "kafka-orders", groupId = "orders-${PID}", topics = "orders-${PID}")
    void orderFromKafka(String order) {
        handle("Kafka handler");
    }

    @KafkaListener(id = "kafka-refunds", groupId = "refunds-${PID}", topics = "refunds-${PID}")
    CompletableFuture<Void> refundFromKafka(String refund) {
        return handle("Kafka handler with a future");
    }

    @RabbitListener(id = "rabbit-orders", queues = "orders-${PID}")
    void orderFromRabbit(String order) {
        handle("Rabbit handler");
    }

    @RabbitListener(id = "rabbit-refunds", queues = "refunds-${PID}", ackMode = "MANUAL")
    CompletableFuture<Void> refundFromRabbit(String refund) {
        return handle("Rabbit handler with a future");
    }

    /** Has each listener handle messages, and tells how much deeper its stack is than in the first round. */
    @PostMapping("/round")
    @SuppressWarnings("unchecked")
    synchronized String round() throws InterruptedException {
        for (int i = 0; i < MESSAGES; i++) {
            for (String name : NAMES) {
                String own = name + "-" + ProcessHandle.current().pid();
                context.getBean(KafkaTemplate.class).send(own, "a message").join();
                context.getBean(RabbitTemplate.class).convertAndSend(own, "a message");
            }
        }
        if (!HANDLED.tryAcquire(2 * NAMES.size() * MESSAGES, 100, TimeUnit.SECONDS)) {
            return "only " + HANDLED.availablePermits() + " were handled";
        }
        if (firstDepths == null) {
            firstDepths = Map.copyOf(DEPTHS);
        }
        System.out.println("DEPTHS " + DEPTHS);
        return DEPTHS.keySet().stream()
                .sorted()
                .map(place -> place + " grew by " + (DEPTHS.get(place) - firstDepths.get(place)))
                .toList()
                .toString();
    }

    /** The pause gives a hook that is added at each reading the time to pile up. A start then puts it to use. */
    @PostMapping("/restart")
    String restart() throws InterruptedException {
        Thread.sleep(2000);
        for (Lifecycle registry : List.<Lifecycle>of(
                context.getBean(KafkaListenerEndpointRegistry.class),
                context.getBean(RabbitListenerEndpointRegistry.class))) {
            registry.stop();
            registry.start();
        }
        return "restarted";
    }

    @Bean
    static RecordInterceptor<Object, Object> ownInterceptor() {
        return (record, consumer) -> {
            noteDepth("interceptor of " + record.topic().split("-")[0]);
            return record;
        };
    }

    @Bean
    static Queue orders(@Value("orders-${PID}") String name) {
        return new Queue(name);
    }

    @Bean
    static Queue refunds(@Value("refunds-${PID}") String name) {
        return new Queue(name);
    }

    private static CompletableFuture<Void> handle(String place) {
        noteDepth(place);
        HANDLED.release();
        return CompletableFuture.completedFuture(null);
    }

    // The stack walker leaves out the frames of reflection, which change once a method has been called often.
    private static void noteDepth(String place) {
        DEPTHS.put(place, StackWalker.getInstance().walk(frames -> (int) frames.count()));
    }
}
