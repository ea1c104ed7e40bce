package dev.engineruntime.spring.internal.work.capacity;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.access.ObjectFields;
import dev.engineruntime.spring.internal.watch.JvmWork;
import java.time.Instant;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The Hikari pools among the data sources, also behind wrappers such as those for tracing. */
public final class HikariPools implements BackgroundWork.Source {

    private final ExistingBeans<DataSource> dataSources;
    private IdentityHashMap<DataSource, Optional<Pool>> known = new IdentityHashMap<>();

    public HikariPools(ConfigurableListableBeanFactory beans) {
        this.dataSources = new ExistingBeans<>(beans, DataSource.class);
    }

    @Override
    public Collection<Pool> find() {
        IdentityHashMap<DataSource, Optional<Pool>> present = new IdentityHashMap<>();
        IdentityHashMap<HikariDataSource, Pool> found = new IdentityHashMap<>();
        dataSources.get().forEach((name, bean) -> {
            Optional<Pool> pool = known.containsKey(bean) ? known.get(bean) : poolBehind(name, bean);
            present.put(bean, pool);
            // Where one bean wraps another, the inner one gives the pool its id.
            pool.ifPresent(one ->
                    found.merge(one.source, one, (first, next) -> bean instanceof HikariDataSource ? next : first));
        });
        known = present;
        return found.values();
    }

    private static Optional<Pool> poolBehind(String name, DataSource bean) {
        return Optional.ofNullable(ObjectFields.find(bean, HikariDataSource.class::isInstance))
                .map(ExistingBeans::targetOf)
                .map(source -> new Pool(name, (HikariDataSource) source));
    }

    private static final class Pool implements JvmWork {
        private final String id;
        private final HikariDataSource source;
        private final Exhaustion exhaustion = new Exhaustion();

        Pool(String id, HikariDataSource source) {
            this.id = id;
            this.source = source;
        }

        @Override
        public String id() {
            return id;
        }

        @Override
        public String kind() {
            return "connections";
        }

        @Override
        public String description() {
            return source.getMaximumPoolSize() > 0
                    ? "A pool of " + source.getMaximumPoolSize() + " database connections"
                    : "A pool of database connections";
        }

        @Override
        public WorkCondition condition() {
            HikariPoolMXBean pool = source.getHikariPoolMXBean();
            if (pool == null || source.isClosed()) {
                return WorkCondition.off(pool == null ? "It has not been used yet" : "It has been closed");
            }
            int waiting = pool.getThreadsAwaitingConnection();
            int out = pool.getActiveConnections();
            Instant since = exhaustion.read(waiting > 0 && pool.getIdleConnections() == 0);
            if (since == null) {
                return WorkCondition.ok();
            }
            String cause = out >= source.getMaximumPoolSize()
                    ? "All " + out + " connections are in use"
                    : "It gets no further connection from the database";
            return WorkCondition.degraded(cause + ", and " + waiting
                            + (waiting == 1 ? " thread waits" : " threads wait") + " for one")
                    .withOverdueSince(since);
        }
    }
}
