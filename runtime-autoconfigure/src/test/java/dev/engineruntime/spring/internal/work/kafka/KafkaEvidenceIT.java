package dev.engineruntime.spring.internal.work.kafka;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import dev.engineruntime.spring.fixture.Twin;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.serialization.IntegerDeserializer;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.BackOff;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.BackOffHandler;
import org.springframework.kafka.listener.CompositeRecordInterceptor;
import org.springframework.kafka.listener.ConcurrentMessageListenerContainer;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.util.backoff.FixedBackOff;
import reactor.core.publisher.Mono;

/** A listener that does not do its job is neither {@code OK} nor {@code OFF}, and hooking it does it no harm. */
class KafkaEvidenceIT extends KafkaFixture {

    @Test
    void aRecordThatCannotBeDeserializedIsFailingWithItsCause() {
        App app = twins("")
                .set("spring.kafka.consumer.value-deserializer=" + IntegerDeserializer.class.getName())
                .start();

        send(0, "no integer");

        for (Twin twin : twins) {
            assertThat(awaitMessage(app, twin.getId(), "FAILING"))
                    .contains("polls keep failing", "SerializationException", "is not 4");
        }
        assertLeftAlone(app, "adopted");
    }

    @Test
    void aListenerThatItsErrorHandlerPausesIsFailingUntilARecordSucceeds() {
        customizer = container -> {
            DefaultErrorHandler pausing = new DefaultErrorHandler(
                    null, new FixedBackOff(0, FixedBackOff.UNLIMITED_ATTEMPTS), new BackOffHandler() {
                        @Override
                        public void onNextBackOff(
                                MessageListenerContainer failed, Exception exception, long nextBackOff) {
                            container.pause();
                        }
                    });
            container.setCommonErrorHandler(pausing);
        };
        watched.handler.toThrow = new IllegalArgumentException("bad record");
        App app = twins("").start();

        send(0, "bad");

        eventually(
                () -> assertThat(container(app, "watched").isContainerPaused()).isTrue());
        assertThat(awaitMessage(app, "watched", "FAILING")).contains("paused", "bad record");
        watched.handler.toThrow = null;
        container(app, "watched").resume();
        watched.awaitHandled("bad");
        awaitWork(app, "watched", "OK");
        container(app, "watched").pause();
        awaitWork(app, "watched", "OFF");
    }

    @Test
    void aRunningContainerShowsTheApplicationsOwnErrorHandlerAndIsStillWatchedAfterARestart() {
        DefaultErrorHandler own = new DefaultErrorHandler();
        customizer = container -> container.setCommonErrorHandler(own);
        App app = twins("")
                .set(
                        "spring.kafka.listener.concurrency=2",
                        "spring.kafka.consumer.value-deserializer=" + IntegerDeserializer.class.getName())
                .start();
        awaitOnePartitionEach(app, "watched");
        assertThat(container(app, "watched").getCommonErrorHandler()).isSameAs(own);

        container(app, "watched").stop();
        container(app, "watched").start();
        send(0, "no integer");

        assertThat(awaitMessage(app, "watched", "FAILING")).contains("SerializationException");
    }

    @Test
    void aListenerThatIsPausedWhileItsFuturesFailIsFailing() {
        App app = onKafka(watching("")).bean("listeners", new Asynchronous()).start();
        send(0, "a");
        awaitWork(app, "future", entry -> entry.path("failures").asInt() > 0);

        container(app, "future").pause();

        eventually(
                () -> assertThat(work(app, "future").path("message").asString()).contains("paused", "no stock"));
    }

    @Test
    void aFailedFutureOrMonoIsAFailure() {
        App app = onKafka(watching("")).bean("listeners", new Asynchronous()).start();

        send(0, "a", "b", "c");

        for (String id : List.of("future", "mono")) {
            assertThat(awaitMessage(app, id, "FAILING")).contains("IllegalStateException: no stock");
            assertThat(work(app, id).has("lastSuccessAt")).isFalse();
        }
    }

    @Test
    void aRetryTopicThatWaitsForItsRecordsIsOk() {
        Retrying retrying = new Retrying();
        App app = onKafka(watching(""))
                .with(JobsFixture.Scheduling.class)
                .bean("retrying", retrying)
                .set("spring.kafka.consumer.max-poll-records=1")
                .start();

        send(0, "a", "ok", "b", "ok", "c", "ok", "d", "ok");

        eventually(() -> assertThat(retrying.secondAttempts).hasValue(4));
        assertThat(allWork(app))
                .filteredOn(entry -> entry.get("id").asString().startsWith("retrying-retry"))
                .singleElement()
                .satisfies(entry -> {
                    assertThat(entry.get("failures").asInt()).isZero();
                    assertThat(stateChanges(app, entry.get("id").asString())).doesNotContain("FAILING");
                });
    }

    @Test
    void aBeanMethodThatReturnsNullHidesNoOtherListener() {
        App app = twins("").with(NoContainer.class).start();

        send(0, "a");

        awaitWork(app, "watched", entry -> entry.path("runs").asInt() == 1);
    }

    @Test
    void aListenerThatIsUnregisteredTakesItsModuleAndEntryWithIt() {
        App app = twins("").start();
        awaitWork(app, "adopted", "OK");

        app.context
                .getBean(KafkaListenerEndpointRegistry.class)
                .unregisterListenerContainer("adopted")
                .stop();

        eventually(() -> assertThat(work(app, "adopted").isMissingNode()).isTrue());
        assertThat(app.runtime().status().modules()).isEmpty();
    }

    @Test
    void anInterceptorThatSomebodyWrapsIsNotHookedAgain() {

        App app = twins("").start();
        @SuppressWarnings("unchecked")
        var container = (ConcurrentMessageListenerContainer<Object, Object>) container(app, "watched");

        for (int round = 0; round < 3; round++) {
            RecordInterceptor<Object, Object> inner = container.getRecordInterceptor();
            container.setRecordInterceptor(new CompositeRecordInterceptor<>(inner));
            awaitReadings(app, 5);
            container.stop();
            container.start();
            send(0, "round " + round);
            watched.awaitHandled("round " + round);
        }

        awaitWork(app, "watched", entry -> entry.path("runs").asInt() >= 3);
        assertThat(work(app, "watched").get("runs").asInt()).isEqualTo(watched.handled.size());
    }

    static class NoContainer {
        @Bean
        ConcurrentMessageListenerContainer<String, String> switchedOff() {
            return null;
        }
    }

    static class Asynchronous {
        @KafkaListener(id = "future", groupId = "${topic}-future", topics = "${topic}")
        CompletableFuture<Void> future(String value) {
            return CompletableFuture.failedFuture(new IllegalStateException("no stock"));
        }

        @KafkaListener(id = "mono", groupId = "${topic}-mono", topics = "${topic}")
        Mono<Void> mono(String value) {
            return Mono.error(new IllegalStateException("no stock"));
        }
    }

    static class Retrying {
        final Set<String> seen = ConcurrentHashMap.newKeySet();
        final AtomicInteger secondAttempts = new AtomicInteger();

        @RetryableTopic(attempts = "2", backOff = @BackOff(delay = 1500))
        @KafkaListener(id = "retrying", groupId = "${topic}-retrying", topics = "${topic}")
        void onRecord(String value) {
            if (!value.equals("ok")) {
                if (seen.add(value)) {
                    throw new IllegalStateException("not yet");
                }
                secondAttempts.incrementAndGet();
            }
        }
    }
}
