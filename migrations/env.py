"""Alembic's entry point. The caller passes a connection that holds the write lock, and commits it."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
with context.begin_transaction():
    context.run_migrations()
