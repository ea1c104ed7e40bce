package dev.engineruntime.spring.internal.watch;

import static dev.engineruntime.spring.fixture.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.clearInvocations;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verifyNoInteractions;

import com.zaxxer.hikari.HikariDataSource;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.JobsFixture;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.postgresql.ds.PGSimpleDataSource;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.beans.factory.config.CustomScopeConfigurer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.context.support.SimpleThreadScope;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.listener.DefaultMessageListenerContainer;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** Reading calls no mock and creates no bean, and one odd bean costs no more than its own entry. */
class HarmlessWatchingTest extends JobsFixture {

    @Test
    void noMockIsCalled() {
        List<Object> mocks = List.of(
                mock(ThreadPoolTaskExecutor.class),
                mock(ThreadPoolExecutor.class),
                mock(ThreadPoolTaskScheduler.class),
                mock(KafkaListenerEndpointRegistry.class),
                mock(RabbitListenerEndpointRegistry.class),
                mock(JmsListenerEndpointRegistry.class),
                mock(org.quartz.Scheduler.class),
                mock(RedisMessageListenerContainer.class),
                mock(DefaultMessageListenerContainer.class),
                mock(BackgroundWork.class),
                mock(BackgroundWork.Source.class));

        App app = watching("").module("store", new Traced());
        mocks.forEach(mock -> app.bean("mock" + mocks.indexOf(mock), mock));
        app.start();
        // Spring itself has called their lifecycle methods by now.
        clearInvocations(mocks.toArray());

        awaitReadings(app, 10);

        verifyNoInteractions(mocks.toArray());
        assertThat(allWork(app)).noneMatch(entry -> entry.get("id").asString().startsWith("mock"));
    }

    @Test
    void aScopedBeanIsNotCreatedByAReading() {
        App app = watching("").with(ScopedPool.class).start();

        awaitReadings(app, 10);

        assertThat(ScopedPool.MADE).hasValue(0);
        assertThat(awaitWork(app, "tenantPool", "UNKNOWN").get("message").asString())
                .contains("scoped bean");
        awaitWork(app, "tenantFeed", "UNKNOWN");
    }

    @Test
    void anExcludedKindHasNoEntryAndItsTasksAreUntouched() {
        App app = twoJobs("engine.watch.exclude: [Scheduled, executor]").start();

        eventually(() -> assertThat(nightly.begun).hasValueGreaterThan(2));

        assertThat(allWork(app))
                .extracting(entry -> entry.get("kind").asString())
                .contains("deadlocks")
                .doesNotContain("scheduled", "executor");
        nightly.hangOnce().awaitHang();
        assertThat(Thread.getAllStackTraces().values())
                .filteredOn(stack -> Arrays.toString(stack).contains("Steerable.run"))
                .singleElement()
                .satisfies(stack -> assertThat(Arrays.toString(stack)).doesNotContain(".spring.internal."));
        assertThat(warnings(app)).isEmpty();
    }

    @Test
    void anUnknownKindAmongTheExclusionsGivesAWarningThatListsTheKinds() {
        App app = watching("engine.watch.exclude: kafak").start();

        assertThat(warnings(app)).singleElement().asString().contains("'kafak'", "kafka, kafka-streams", "scheduled");
    }

    static class ScopedPool {
        static final AtomicInteger MADE = new AtomicInteger();

        @Bean
        static CustomScopeConfigurer scopes() {
            CustomScopeConfigurer scopes = new CustomScopeConfigurer();
            scopes.addScope("tenant", new SimpleThreadScope());
            return scopes;
        }

        @Bean
        @Scope(value = "tenant", proxyMode = ScopedProxyMode.INTERFACES)
        static ExecutorService tenantPool() {
            MADE.incrementAndGet();
            return Executors.newCachedThreadPool();
        }

        @Bean
        @Scope(value = "tenant", proxyMode = ScopedProxyMode.INTERFACES)
        static BackgroundWork tenantFeed() {
            MADE.incrementAndGet();
            return new UnreadableWork("feed", "feed", "It is made");
        }

        @Bean
        @Scope(value = "tenant", proxyMode = ScopedProxyMode.TARGET_CLASS)
        static HikariDataSource tenantDatabase() {
            MADE.incrementAndGet();
            return new HikariDataSource();
        }

        @Bean
        static DataSource tracedDatabase(HikariDataSource tenantDatabase) {
            return new PGSimpleDataSource() {
                final transient DataSource target = tenantDatabase;
            };
        }
    }
}
