import Libsql from "libsql";

export type SqlValue = string | number | null | Buffer;

/** How long to wait for another process's lock, in milliseconds. */
const PATIENCE = 5000;

/** The only door to libsql. Parameters always go as an array, because a lone Buffer aborts the process. */
export class Sqlite {
  private readonly database: Libsql.Database;
  private readonly statements = new Map<string, Libsql.Statement<unknown[]>>();

  constructor(path: string, patience = PATIENCE) {
    this.database = new Libsql(path);
    this.database.exec(`PRAGMA busy_timeout = ${patience}`);
  }

  execute(script: string): void {
    this.database.exec(script);
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...parameters: SqlValue[]): number {
    return this.prepared(sql).run(parameters).changes;
  }

  /** A blob comes back as an ArrayBuffer. */
  all<Row>(sql: string, ...parameters: SqlValue[]): Row[] {
    return this.prepared(sql).all(parameters) as Row[];
  }

  first<Row>(sql: string, ...parameters: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...parameters)[0];
  }

  /** Streams one snapshot, however long the reader takes. */
  stream<Row>(sql: string, ...parameters: SqlValue[]): Iterable<Row> {
    return this.database.prepare(sql).iterate(parameters) as Iterable<Row>;
  }

  atomically<T>(work: () => T): T {
    this.execute("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.execute("COMMIT");
      return result;
    } catch (error) {
      // A statement that failed would go on failing, and after a full disk SQLite has rolled back by itself.
      this.statements.clear();
      if (this.database.inTransaction) this.execute("ROLLBACK");
      throw error;
    }
  }

  close(): void {
    this.statements.clear();
    this.database.close();
  }

  private prepared(sql: string): Libsql.Statement<unknown[]> {
    const statement = this.statements.get(sql) ?? this.database.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}
